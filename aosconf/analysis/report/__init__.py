"""The report: one HTML page that needs nothing else, with its figures and tables as files too."""

import base64
import re
from collections.abc import Sequence
from pathlib import Path

import jinja2

from aosconf import __version__
from aosconf.analysis.campaign import Campaign
from aosconf.analysis.csvfile import write_csv
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Chart, Context, Table
from aosconf.analysis.report.latex import latex_table
from aosconf.analysis.report.sections import (
    control,
    convergence,
    runtimes,
    setup,
    statistics,
    summary,
    tuning,
)
from aosconf.analysis.report.styles import styles_for
from aosconf.analysis.study import study
from aosconf.analysis.verdict import verdict
from aosconf.core.errors import InputError

# Each yields its blocks, or none if the study has nothing for it.
_SECTIONS = {
    "Verdict": summary.blocks,
    "Runtimes": runtimes.blocks,
    "Costs": convergence.blocks,
    "Statistics": statistics.blocks,
    "What the tuner learned": tuning.blocks,
    "What the controllers did": control.blocks,
    "Set-up": setup.blocks,
}
_LINK = re.compile(rb'<a href="((?:figures|tables)/[a-z0-9-]+\.(?:pdf|png|csv|tex))">')
_SIGNATURE = b"Made by aosconf"


def write_report(campaigns: Sequence[Campaign], folder: Path) -> Path:
    """Write report.html, figures/ and tables/ into a folder, and return the path of the page.

    Files that the page there linked to, and the new one does not, are removed.
    """
    result = verdict(study(campaigns))
    context = Context(result.study, result, styles_for(result))
    page = folder / "report.html"
    try:
        earlier = _linked_files(page)
        with drawing.style():
            sections = {
                title: [_saved(block, folder) for block in blocks(context)]
                for title, blocks in _SECTIONS.items()
            }
        folder.mkdir(parents=True, exist_ok=True)
        page.write_text(_html(context, sections, folder), encoding="utf-8", errors="replace")
        for stale in earlier - _linked_files(page):
            stale.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: cannot be written: {error.strerror}."
        ) from None
    return page


def _linked_files(page: Path) -> set[Path]:
    """The figures and tables of a page, if it is a report."""
    text = page.read_bytes() if page.is_file() else b""
    links = _LINK.findall(text) if _SIGNATURE in text else []
    return {page.parent / link.decode() for link in links}


def _saved(block: Block, folder: Path) -> Block:
    if isinstance(block, Chart):
        drawing.save(block.figure, _file(folder / "figures", block.name))
    elif isinstance(block, Table):
        path = _file(folder / "tables", block.name)
        write_csv(block.data, path.with_suffix(".csv"))
        path.with_suffix(".tex").write_text(latex_table(block), encoding="utf-8", errors="replace")
    return block


def _file(folder: Path, name: str) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name


def _html(context: Context, sections: dict[str, list[Block]], folder: Path) -> str:
    def embedded(chart: Chart) -> str:
        image = drawing.compact_png(folder / "figures" / f"{chart.name}.png")
        return "data:image/png;base64," + base64.b64encode(image).decode()

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(embedded=embedded, kind=lambda block: type(block).__name__)
    return templates.get_template("page.html").render(
        campaigns=context.study.campaigns,
        styles=context.styles,
        sections={title: blocks for title, blocks in sections.items() if blocks},
        version=__version__,
    )
