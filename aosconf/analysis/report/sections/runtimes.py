"""ECDFs of runtimes and aRT tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from aosconf.analysis.best_2009 import with_best_2009
from aosconf.analysis.formatting import count, number, power_of_ten
from aosconf.analysis.problems import BBOB_GROUPS, SUITES, on_shared_problems
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Cell, Chart, Context, Row, Table
from aosconf.analysis.report.multiples import Multiples
from aosconf.analysis.report.styles import Style
from aosconf.analysis.runtimes import art_and_ecdf
from aosconf.analysis.targets import GAPS, TARGETS, hit_matrix, targets_of
from aosconf.core.arrays import Floats

_ERRORS_SHOWN = {TARGETS[10 - 5 * e]: power_of_ten(e) for e in (1, 0, -1, -3, -5, -7, -8)}
_GAPS_SHOWN = {gap: f"{100 * gap:.3g}%" for gap in GAPS[[0, 5, 10, 15, 20, 21]]}
_FEWEST_REACHING = 0.02  # of the runs, for runtimes to mean anything
_RESTARTS = (
    "A runtime is the number of evaluations until a target is first reached. As in COCO, a run "
    "that misses a target is followed by others drawn from the same problem. A cross marks where "
    "an arm's budget ends, the median length of its unsuccessful runs: to the right of it, the "
    "curve rests on these simulated restarts."
)


def blocks(context: Context) -> Iterator[Block]:
    runs = context.study.runs
    targets = targets_of(runs)
    if targets is TARGETS:
        yield f"The targets are the 51 errors from 10² to 10⁻⁸, five to a decade. {_RESTARTS}"
        if context.study.family == "cec2005":
            yield "A CEC 2005 run stops at its function's accuracy, short of the last targets."
        for dimension, part in runs.groupby("dimension"):
            if targets_of(part) is None:  # every run failed
                continue
            yield from _of_dimension(context, part, dimension)
    elif targets is GAPS and np.isfinite(hit_matrix(runs)[:, 0]).mean() < _FEWEST_REACHING:
        yield (
            "Runtimes are left out: hardly any run comes within 100% of the best cost known, which "
            "is the easiest target. The convergence curves below show the course of the runs."
        )
    elif targets is GAPS:
        yield (
            f"The {GAPS.size} targets lie from 100% to 0.01% above the best cost known, five to a "
            "decade, and at that cost. Where none is published, it is the best that any arm found. "
            + _RESTARTS
        )
        yield from _of_dimension(context, runs, None)


def _of_dimension(context: Context, runs: pd.DataFrame, dimension: int | None) -> Iterator[Block]:
    """Gaps have no `dimension`."""
    art, ecdf = art_and_ecdf(runs)
    yield from _charts(context, runs, context.featured(ecdf), dimension)
    yield _art_table(context, art, dimension)
    if context.study.family == "bbob" and (compared := with_best_2009(art)) is not None:
        yield _ratio_table(context, compared, dimension)


def _charts(
    context: Context, runs: pd.DataFrame, ecdf: pd.DataFrame, dimension: int | None
) -> Iterator[Chart]:
    """Overall, by group and by problem."""
    curves = _Curves(runs, ecdf, scale=dimension or 1)
    styles = {arm: style for arm, style in context.styles.items() if arm in curves.shares}
    shared = on_shared_problems(runs)["problem"].unique().tolist()
    noun = "function" if context.study.family in SUITES else "instance"
    suffix, where = (f"-{dimension}d", f", {dimension}-D") if dimension else ("", "")
    x_label = "evaluations / dimension" if dimension else "evaluations"

    def chart(name: str, title: str, caption: str, parts: dict[str, list[str]]) -> Chart:
        columns = 4 if len(parts) > 6 else 3
        height = 3.4 if len(parts) == 1 else 5.4 / columns - 0.15 * (columns - 3)
        labels = x_label, "share of targets reached"
        figure, boxes = drawing.grid(
            len(parts), columns, height, *labels, styles, left=0.65, gaps=(0.32, 0.36)
        )
        _draw(figure, boxes, curves, parts, styles)
        return Chart(name + suffix, title + where, caption, figure)

    if shared:
        caption = f"Every {noun} weighs the same. Higher and further left is better."
        parts = {count(len(shared), noun): shared}
        yield chart("ecdf", "ECDF of runtimes", caption, parts)
    if context.study.family == "bbob" and len(groups := _groups(shared)) > 1:
        caption = "COCO's groups of functions, with those of each that were tested."
        yield chart("ecdf-groups", "ECDF by function group", caption, groups)
    problems = runs["problem"].unique()
    if len(problems) > 1 or not shared:
        parts = {problem: [problem] for problem in problems[: drawing.MOST_PANELS]}
        caption = f"A panel for each {noun}."
        caption += f" The first {len(parts)} of {len(problems)}." * (len(parts) < len(problems))
        yield chart(f"ecdf-{noun}s", f"ECDF by {noun}", caption, parts)


def _groups(functions: list[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for function in functions:
        groups.setdefault(BBOB_GROUPS[function], []).append(function)
    return groups


class _Curves:
    """The ECDF of each arm on each problem, over the logarithm of evaluations / `scale`."""

    def __init__(self, runs: pd.DataFrame, ecdf: pd.DataFrame, scale: int) -> None:
        table = ecdf.groupby(["arm", "problem", "evaluations"])["share"].mean().unstack()
        self.x = np.log10(table.columns.to_numpy(float) / scale)
        self.shares: dict[str, dict[str, Floats]] = {}
        for (arm, problem), shares in zip(table.index, table.to_numpy(), strict=True):
            self.shares.setdefault(arm, {})[problem] = shares
        unsolved = runs[np.isnan(hit_matrix(runs)[:, -1])].dropna(subset="evaluations")
        lengths = unsolved.groupby(["arm", "problem"])["evaluations"].agg(list)
        self._lengths, self._scale = lengths.to_dict(), scale

    def mean(self, arm: str, problems: list[str]) -> Floats | None:
        found = [self.shares[arm][problem] for problem in problems if problem in self.shares[arm]]
        return np.mean(found, axis=0) if found else None

    def end_of_budget(self, arm: str, problems: list[str]) -> float | None:
        lengths = [n for problem in problems for n in self._lengths.get((arm, problem), ())]
        return np.log10(max(np.median(lengths), 1) / self._scale) if lengths else None


def _draw(
    figure: Figure,
    boxes: list[drawing.Box],
    curves: _Curves,
    parts: dict[str, list[str]],
    styles: dict[str, Style],
) -> None:
    large, x = len(parts) == 1, curves.x
    last, size = max(1, x.max(initial=0)), 1.7 if large else 1
    panels = Multiples(figure, boxes, [(0, last), (-0.02, 1.03)])
    locator = MaxNLocator(10 if large else 4, integer=True, steps=[1, 2, 3, 5], min_n_ticks=1)
    panels.frame(
        list(parts),
        {e: power_of_ten(e) for e in locator.tick_values(0, last) if 0 <= e <= last},
        {share: f"{share:.1f}" for share in np.linspace(0, 1, 6 if large else 3)},
    )
    shown = np.append(0, x[x > 0])
    for index, (arm, style) in enumerate(styles.items()):
        lines, crosses = [], []
        for panel, problems in enumerate(parts.values()):
            if (shares := curves.mean(arm, problems)) is not None:
                lines.append((panel, shown, np.interp(shown, x, shares)))
                if (end := curves.end_of_budget(arm, problems)) is not None and end >= 0:
                    crosses.append((panel, end, np.interp(end, x, shares)))
        some = drawing.staggered(index, shown.size, 7 if large else 3)
        panels.plot(lines, lw=1.1 * size, **style.line | {"marker": ""})
        panels.plot(
            [(i, a[some], b[some]) for i, a, b in lines], ls="", ms=3.2 * size, **style.point
        )
        panels.plot(crosses, ls="", marker="x", color=style.colour, ms=6.5 * size, mew=1.2 * size)


def _art_table(context: Context, data: pd.DataFrame, dimension: int | None) -> Table:
    headings = _GAPS_SHOWN if targets_of(context.study.runs) is GAPS else _ERRORS_SHOWN
    shown = data[data["target"].isin(headings)]
    return Table(
        f"art-{dimension}d" if dimension else "art",
        f"Average runtime (aRT), {dimension}-D" if dimension else "Average runtime (aRT)",
        "For each target: the evaluations spent until the target or the end of a run, over the "
        "number of successes; in brackets the dispersion, half the range from the 10th to the 90th "
        "percentile of simulated runtimes; and the successes among the runs. The "
        "lowest is bold. The CSV file has every target.",
        data,
        ["Function" if context.study.family in SUITES else "Instance", "Arm", *headings.values()],
        _art_rows(context, shown, {}),
        labels=2,
    )


def _ratio_table(context: Context, data: pd.DataFrame, dimension: int | None) -> Table:
    shown = data[data["target"].isin(_ERRORS_SHOWN)]
    best = shown.drop_duplicates(["problem", "target"]).groupby("problem")["best_2009"].agg(list)
    scaled = shown.assign(art=shown["ratio"], dispersion=shown["dispersion"] / shown["best_2009"])
    return Table(
        f"art-ratios-{dimension}d",
        f"aRT as a ratio to the best of 2009, {dimension}-D",
        "The same table as COCO's papers print it. The first row of a function has, for each "
        "target, the lowest aRT of any algorithm at the BBOB workshop of 2009. The arms' aRT and "
        "dispersion are divided by it.",
        shown,
        ["Function", "Arm", *_ERRORS_SHOWN.values()],
        _art_rows(context, scaled, best.to_dict()),
        labels=2,
        folded=True,
    )


def _art_rows(context: Context, shown: pd.DataFrame, best: dict[str, list[float]]) -> list[Row]:
    """Each problem's arms, below its row of the best of 2009 if `best` has one."""
    shown = shown.assign(least=shown.groupby(["problem", "target"])["art"].transform("min"))
    cells: dict[str, dict[str, list[Cell]]] = {problem: {} for problem in shown["problem"]}
    for problem, arts in best.items():
        cells[problem]["best of 2009"] = [Cell(number(art)) for art in arts]
    for row in context.study.in_order(shown).itertuples():
        cells[row.problem].setdefault(row.arm, []).append(_art_cell(row))
    return [
        [problem * (index == 0), arm, *own]
        for problem, arms in cells.items()
        for index, (arm, own) in enumerate(arms.items())
    ]


def _art_cell(row: pd.Series) -> Cell:
    if not row.successes:
        return Cell("∞", note=f"0/{row.runs}")
    note = f"({number(row.dispersion, 2)}) {row.successes}/{row.runs}"
    return Cell(number(row.art), row.art == row.least, note)
