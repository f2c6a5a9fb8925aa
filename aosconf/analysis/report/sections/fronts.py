"""The fronts that runs with several objectives have found."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Chart, Context
from aosconf.analysis.report.sections.convergence import problem_panels
from aosconf.analysis.report.styles import Style
from aosconf.analysis.targets import has
from aosconf.core.arrays import FloatMatrix
from aosconf.core.pareto import ranges, spread_out

_MOST_LINES = 60  # in a panel of parallel coordinates
_SURFACES = (
    "An arm's median attainment surface: half of its runs found a solution that is at least as "
    "good as any given point on it. The band lies between the surfaces of a quarter and of three "
    "quarters of the runs."
)
_PARALLEL = (
    "Each line is a solution. They are spread over the front of each arm's run of median cost. "
    "Each objective runs from its least value in those fronts to its greatest."
)


def blocks(context: Context) -> Iterator[Block]:
    runs = context.study.runs
    if len(runs := runs[has(runs, "front")]):
        for count, part in runs.groupby(runs["front"].map(lambda front: len(front[0]))):
            yield _chart(context, part, count)


def _chart(context: Context, runs: pd.DataFrame, objectives: int) -> Chart:
    is_pair = objectives == 2
    labels = ("objective 1", "objective 2") if is_pair else ("objective", "share of its range")
    figure, panels, note = problem_panels(context, runs, *labels)
    sign = -1 if (context.study.campaigns[0].declaration or {}).get("maximize") else 1
    for axes, part in panels:
        ranked = part.sort_values("cost", kind="stable").groupby("arm")["front"]
        fronts = {arm: list(map(np.array, own)) for arm, own in ranked}
        by_style = {style: fronts[arm] for arm, style in context.styles.items() if arm in fronts}
        if is_pair:
            _surfaces(axes, by_style, sign)
        else:
            _lines(axes, {style: own[len(own) // 2] for style, own in by_style.items()})
    title, caption = ("Attainment surfaces", _SURFACES) if is_pair else ("Fronts", _PARALLEL)
    return Chart(f"fronts-{objectives}", title, caption + note, figure)


def attained(fronts: list[FloatMatrix], percentiles: list[int]) -> tuple[np.ndarray, FloatMatrix]:
    """Values of the first cost, and for each percentile the second cost that is attained there.

    That is NaN where too few runs have come as far.
    """
    import moocore

    sets = np.repeat(np.arange(len(fronts)), list(map(len, fronts)))
    corners = moocore.eaf(np.vstack(fronts), sets, percentiles=percentiles)
    first, levels = np.unique(corners[:, 0]), []
    for percentile in percentiles:
        own = corners[corners[:, 2] == percentile]
        own = own[own[:, 0].argsort()]
        levels.append(np.append(np.nan, own[:, 1])[np.searchsorted(own[:, 0], first, "right")])
    return first, np.array(levels)


def _surfaces(axes: Axes, fronts: dict[Style, list[FloatMatrix]], sign: int) -> None:
    found = [attained([sign * front for front in own], [25, 50, 75]) for own in fronts.values()]
    end = max(first[-1] for first, _ in found)
    for index, (style, (first, levels)) in enumerate(zip(fronts, found, strict=True)):
        x, (low, median, high) = sign * np.append(first, end), sign * np.c_[levels, levels[:, -1]]
        axes.fill_between(x, low, high, step="post", color=style.colour, alpha=0.13, linewidth=0)
        marks = drawing.staggered(index, x.size, 3)
        axes.plot(x, median, drawstyle="steps-post", markevery=marks, **style.line)
    # A front's ends may lie far out for a tiny gain, so the view is of the medians' bulk.
    points = np.vstack([line.get_xydata() for line in axes.lines])
    low, high = np.percentile(points[np.isfinite(points).all(axis=1)], [1, 99], axis=0)
    if (room := 0.1 * (high - low)).all():
        x_limits, y_limits = zip(low - room, high + room, strict=True)
        axes.set(xlim=x_limits, ylim=y_limits)


def _lines(axes: Axes, fronts: dict[Style, FloatMatrix]) -> None:
    points = np.vstack(list(fronts.values()))
    numbers = np.arange(1, points.shape[1] + 1)
    for style, front in fronts.items():
        shown = front[spread_out(front, _MOST_LINES // len(fronts))]
        shares = (shown - points.min(axis=0)) / ranges(points)
        dashes = style.line["linestyle"]
        axes.plot(numbers, shares.T, color=style.colour, linestyle=dashes, linewidth=0.7, alpha=0.6)
    axes.set_xticks(numbers)
