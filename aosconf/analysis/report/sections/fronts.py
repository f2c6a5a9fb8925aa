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
from aosconf.core.pareto import spread_out

_MOST_LINES = 60  # in a panel of parallel coordinates
_SURFACES = (
    "An arm's median attainment surface: half of its runs found a solution that is at least as "
    "good as any given point on it. The band lies between the surfaces of a quarter and of three "
    "quarters of the runs."
)
_PARALLEL = (
    "Each line is a solution. They are spread over the front of each arm's run of median cost."
)


def blocks(context: Context) -> Iterator[Block]:
    runs = context.study.runs
    if len(runs := runs[has(runs, "front")]):
        for count, part in runs.groupby(runs["front"].map(lambda front: len(front[0]))):
            yield _chart(context, part, count)


def _chart(context: Context, runs: pd.DataFrame, objectives: int) -> Chart:
    is_pair = objectives == 2
    labels = ("objective 1", "objective 2") if is_pair else ("objective", "value")
    figure, panels, note = problem_panels(context, runs, *labels)
    sign = -1 if (context.study.campaigns[0].declaration or {}).get("maximize") else 1
    for axes, part in panels:
        for index, (arm, style) in enumerate(context.styles.items()):
            if (own := part[part["arm"] == arm]).empty:
                continue
            if is_pair:
                _surfaces(axes, [sign * np.array(f) for f in own["front"]], sign, style, index)
            else:
                median = own.sort_values("cost", kind="stable")["front"].iloc[len(own) // 2]
                _lines(axes, np.array(median), _MOST_LINES // part["arm"].nunique(), style)
        if is_pair:
            _frame(axes)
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


def _surfaces(axes: Axes, fronts: list[FloatMatrix], sign: int, style: Style, index: int) -> None:
    x, (low, median, high) = (sign * each for each in attained(fronts, [25, 50, 75]))
    axes.fill_between(x, low, high, step="post", color=style.colour, alpha=0.13, linewidth=0)
    marks = drawing.staggered(index, x.size, 3)
    axes.plot(x, median, drawstyle="steps-post", markevery=marks, **style.line)


def _frame(axes: Axes) -> None:
    """A front's ends may lie far out for a tiny gain, so the view is of the medians' bulk."""
    points = np.vstack([line.get_xydata() for line in axes.lines])
    low, high = np.percentile(points[np.isfinite(points).all(axis=1)], [1, 99], axis=0)
    if (room := 0.1 * (high - low)).all():
        x_limits, y_limits = zip(low - room, high + room, strict=True)
        axes.set(xlim=x_limits, ylim=y_limits)


def _lines(axes: Axes, front: FloatMatrix, most: int, style: Style) -> None:
    numbers = np.arange(1, front.shape[1] + 1)
    shown = front[spread_out(front, max(most, 1))]
    broken = np.column_stack([shown, np.full(len(shown), np.nan)]).ravel()
    x = np.tile(np.append(numbers, np.nan), len(shown))
    axes.plot(
        x, broken, color=style.colour, linestyle=style.line["linestyle"], linewidth=0.7, alpha=0.6
    )
    axes.set_xticks(numbers)
