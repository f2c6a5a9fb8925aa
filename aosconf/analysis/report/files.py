"""The files of a report, in a folder that may also hold the user's."""

import re
from pathlib import Path

from aosconf.core.output import Outputs

PAGE = "report.html"

# How the name of each figure and table begins. They are known before a campaign has any results.
_FIGURES = (
    *("ranking", "ecdf", "ecdf-*", "convergence", "box-plots", "incumbents"),
    *("ablation-[0-9]*", "sampling-[0-9]*", "control-[0-9]*"),
    *("knobs", "knobs-[0-9]*", "by-problem", "by-budget"),
)
_TABLES = (
    *(
        "ranking",
        "ranking-by-*",
        "art",
        "art-*d",
        "costs",
        "pairs",
        "winners",
        "ablation",
        "sampling",
    ),
    *("campaigns", "tunings", "breakdown", "wins-*"),
    *("knobs", "knobs-[0-9]*", "controllers", "controllers-[0-9]*"),
)
PATTERNS = (
    PAGE,
    *(f"figures/{name}.{ending}" for name in _FIGURES for ending in ("png", "pdf")),
    *(f"tables/{name}.{ending}" for name in _TABLES for ending in ("csv", "tex")),
)

_LINK = re.compile(rb'<a href="((?:figures|tables)/[a-z0-9-]+\.(?:pdf|png|csv|tex))">')
_SIGNATURE = b"Made by aosconf"


def report_outputs(folder: Path) -> Outputs:
    return Outputs(folder, "report", _earlier_report)


def _earlier_report(folder: Path) -> list[str]:
    """The page, if it is a report, and the figures and tables that it links to."""
    text = (folder / PAGE).read_bytes() if (folder / PAGE).is_file() else b""
    return [PAGE, *(link.decode() for link in _LINK.findall(text))] if _SIGNATURE in text else []
