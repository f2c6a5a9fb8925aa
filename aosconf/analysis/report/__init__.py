"""The report: one HTML page that needs nothing else, with its figures and tables as files too."""

import base64
import logging
import time
from collections.abc import Sequence
from pathlib import Path

import jinja2

from aosconf import __version__
from aosconf.analysis.campaign import Campaign
from aosconf.analysis.csvfile import as_csv
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Chart, Context, Table
from aosconf.analysis.report.files import PAGE, report_outputs
from aosconf.analysis.report.latex import latex_table
from aosconf.analysis.report.sections import (
    breakdown,
    control,
    convergence,
    fronts,
    knobs,
    policies,
    ranking,
    runtimes,
    setup,
    statistics,
    summary,
    tuning,
)
from aosconf.analysis.report.styles import styles_for
from aosconf.analysis.study import study
from aosconf.analysis.verdict import Verdict

# Each yields its blocks, or none if the study has nothing for it.
_SECTIONS = {
    "Verdict": summary.blocks,
    "Knobs": knobs.blocks,
    "Policies": policies.blocks,
    "Where each side wins": breakdown.blocks,
    "Ranking": ranking.blocks,
    "Runtimes": runtimes.blocks,
    "Costs": convergence.blocks,
    "Fronts": fronts.blocks,
    "Statistics": statistics.blocks,
    "Tuning": tuning.blocks,
    "Controllers": control.blocks,
    "Set-up": setup.blocks,
}
_MANY_RUNS = 1000  # a report on fewer is soon done
_LINE_SECONDS = 3.0

_log = logging.getLogger(__name__)


def write_report(campaigns: Sequence[Campaign], folder: Path) -> Path:
    """Write report.html, figures/ and tables/ into a folder, and return the path of the page.

    They replace the files of an earlier report. If one of the user's is in the way, InputError
    names it and nothing is written.
    """
    outputs = report_outputs(folder)
    outputs.check([PAGE])
    result = Verdict(study(campaigns))
    context = Context(result.study, result, styles_for(result))
    sections: dict[str, list[Block]] = {title: [] for title in _SECTIONS}
    files: dict[str, bytes] = {}
    progress = _Progress(len(result.study.runs))
    with drawing.style():
        for title, blocks in _SECTIONS.items():
            for block in blocks(context):
                progress.reached(block, done=len(files) // 2)
                sections[title].append(block)
                files |= _files_of(block)
    files[PAGE] = _html(context, sections, files).encode(errors="replace")
    outputs.replace(files)
    return folder / PAGE


class _Progress:
    """A line every few seconds, for a large report."""

    def __init__(self, runs: int) -> None:
        self._is_shown, self._last_line = runs >= _MANY_RUNS, time.monotonic()
        if self._is_shown:
            _log.info("making the report on %s test runs", f"{runs:,}")

    def reached(self, block: Block, done: int) -> None:
        is_due = self._is_shown and time.monotonic() - self._last_line >= _LINE_SECONDS
        if is_due and isinstance(block, Chart | Table):
            _log.info("%d figures and tables done; next: %s", done, block.title)
            self._last_line = time.monotonic()


def _files_of(block: Block) -> dict[str, bytes]:
    if isinstance(block, Chart):
        png, pdf = drawing.render(block.figure)
        return {f"figures/{block.name}.png": png, f"figures/{block.name}.pdf": pdf}
    if isinstance(block, Table):
        latex = latex_table(block).encode(errors="replace")
        return {f"tables/{block.name}.csv": as_csv(block.data), f"tables/{block.name}.tex": latex}
    return {}


def _html(context: Context, sections: dict[str, list[Block]], files: dict[str, bytes]) -> str:
    def embedded(chart: Chart) -> str:
        image = files[f"figures/{chart.name}.png"]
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
