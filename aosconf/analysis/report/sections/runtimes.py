"""ECDFs of runtimes and aRT tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from aosconf.analysis.formatting import count, number, power_of_ten
from aosconf.analysis.problems import BBOB_GROUPS, SUITES, on_shared_problems
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Cell, Chart, Context, Row, Table
from aosconf.analysis.runtimes import art, ecdf
from aosconf.analysis.targets import GAPS, TARGETS, hit_matrix, targets_of

_ERRORS_SHOWN = {TARGETS[10 - 5 * e]: power_of_ten(e) for e in (1, 0, -1, -3, -5, -7, -8)}
_GAPS_SHOWN = {gap: f"{100 * gap:.3g}%" for gap in GAPS[[0, 5, 10, 15, 20, 21]]}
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
            yield from _charts(context, part, dimension)
            yield _art_table(context, part, dimension)
    elif targets is GAPS:
        yield (
            f"The {GAPS.size} targets lie from 100% to 0.01% above the best cost known, five to a "
            "decade, and at that cost. Where none is published, it is the best that any arm found. "
            + _RESTARTS
        )
        yield from _charts(context, runs, None)
        yield _art_table(context, runs, None)


def _charts(context: Context, runs: pd.DataFrame, dimension: int | None) -> Iterator[Chart]:
    """Overall, by group and by problem. Gaps have no `dimension`."""
    runs = runs.assign(unsolved=np.isnan(hit_matrix(runs)[:, -1]))
    curves = context.featured(ecdf(runs, ["dimension", "problem"]))
    shared = on_shared_problems(runs)["problem"].unique().tolist()
    noun = "function" if context.study.family in SUITES else "instance"
    suffix, where = (f"-{dimension}d", f", {dimension}-D") if dimension else ("", "")
    x_label = "evaluations / dimension" if dimension else "evaluations"

    def chart(name: str, title: str, caption: str, parts: dict[str, list[str]]) -> Chart:
        columns = 4 if len(parts) > 6 else 3
        height = 3.4 if len(parts) == 1 else 5.4 / columns - 0.15 * (columns - 3)
        figure, panels = drawing.panels(
            len(parts),
            columns,
            height,
            x_label,
            "share of targets reached",
            {arm: style for arm, style in context.styles.items() if arm in set(curves["arm"])},
            left=0.65,
            gaps=(0.32, 0.5),
        )
        for index, (axes, (heading, problems)) in enumerate(
            zip(panels, parts.items(), strict=True)
        ):
            drawing.title(axes, heading)
            own_curves, own_runs = (t[t["problem"].isin(problems)] for t in (curves, runs))
            _draw(context, axes, own_curves, own_runs, scale=dimension or 1, large=len(parts) == 1)
            axes.tick_params(labelleft=index % columns == 0)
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


def _draw(
    context: Context, axes: Axes, curves: pd.DataFrame, runs: pd.DataFrame, scale: int, large: bool
) -> None:
    shares = curves.groupby(["evaluations", "arm"])["share"].mean().unstack()
    x = np.log10(shares.index.to_numpy(float) / scale)
    ends = runs[runs["unsolved"]].groupby("arm")["evaluations"].median().dropna()
    size = 1.7 if large else 1
    for index, (arm, style) in enumerate(context.styles.items()):
        if arm not in shares:
            continue
        markers = drawing.staggered(index, x.size, 7 if large else 3)
        axes.plot(x, shares[arm], markevery=markers, lw=1.1 * size, ms=3.2 * size, **style.line)
        if arm in ends:
            end = np.log10(max(ends[arm], 1) / scale)
            share = np.interp(end, x, shares[arm])
            axes.plot(end, share, "x", color=style.colour, ms=6.5 * size, mew=1.2 * size)
    axes.set(xlim=(0, max(1, x.max(initial=0))), ylim=(-0.02, 1.03))
    axes.set_yticks(np.linspace(0, 1, 6 if large else 3))
    drawing.powers_of_ten(axes.xaxis, 10 if large else 4)


def _art_table(context: Context, runs: pd.DataFrame, dimension: int | None) -> Table:
    data = art(runs)
    headings = _GAPS_SHOWN if targets_of(runs) is GAPS else _ERRORS_SHOWN
    shown = data[data["target"].isin(headings)]
    shown = shown.assign(least=shown.groupby(["problem", "target"])["art"].transform("min"))
    rows: list[Row] = []
    for problem, table in shown.groupby("problem", sort=False):
        for index, (arm, own) in enumerate(
            context.study.in_order(table).groupby("arm", sort=False)
        ):
            rows.append([problem * (index == 0), arm, *map(_art_cell, own.itertuples())])
    return Table(
        f"art-{dimension}d" if dimension else "art",
        f"Average runtime (aRT), {dimension}-D" if dimension else "Average runtime (aRT)",
        "For each target: the evaluations spent until the target or the end of a run, over the "
        "number of successes; in brackets the dispersion, half the range from the 10th to the 90th "
        "percentile of simulated runtimes; and the successes among the runs. The "
        "lowest is bold. The CSV file has every target.",
        data,
        ["Function" if context.study.family in SUITES else "Instance", "Arm", *headings.values()],
        rows,
        labels=2,
    )


def _art_cell(row: pd.Series) -> Cell:
    if not row.successes:
        return Cell("∞", note=f"0/{row.runs}")
    note = f"({number(row.dispersion, 2)}) {row.successes}/{row.runs}"
    return Cell(number(row.art), row.art == row.least, note)
