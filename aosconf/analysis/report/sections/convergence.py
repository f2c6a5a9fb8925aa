"""Costs problem by problem: convergence curves, box plots and a table."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aosconf.analysis.formatting import digits_to_tell_apart, number
from aosconf.analysis.problems import MOST_LISTED, PROBLEM, SUITES
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Cell, Chart, Context, Row, Table
from aosconf.analysis.report.styles import Style
from aosconf.analysis.targets import GAPS, gap_curves, gap_references, targets_of

_POINTS = 120
_GAP_LABELS = {"gap": "gap (%)", "hypervolume": "hypervolume lacking (%)"}  # by objective
_COST_LABELS = {"igd+": "IGD+"}


def blocks(context: Context) -> Iterator[Block]:
    runs = context.study.runs
    if runs.empty:
        return
    gap_label = _GAP_LABELS.get(context.study.objective)
    if targets_of(runs) is GAPS:
        references = gap_references(runs) if gap_label else None
        curves = pd.Series(gap_curves(runs, references), runs.index)
        yield _convergence(context, runs.assign(curve=curves), gap_label)
    if gap_label:
        yield _box_plots(context, runs.assign(value=100 * runs["cost"]), gap_label)
    elif context.study.family not in SUITES:
        yield _box_plots(context, runs.assign(value=runs["cost"]), "cost")
    yield _table(context)


def problem_panels(
    context: Context, runs: pd.DataFrame, x_label: str, y_label: str
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]], str]:
    """A panel for each problem with its successful runs, and a note if some are left out."""
    runs = context.featured(runs[~runs["failed"]])
    problems = runs.groupby(PROBLEM, sort=False)
    shown = list(islice(problems, drawing.MOST_PANELS))
    legend = {arm: style for arm, style in context.styles.items() if arm in set(runs["arm"])}
    height = 3.0 if len(shown) == 1 else 1.9 if len(shown) <= 6 else 1.4
    figure, panels = drawing.panels(
        max(1, len(shown)), 2 if len(shown) == 4 else 3, height, x_label, y_label, legend, left=0.9
    )
    for axes, (_, part) in zip(panels, shown, strict=False):
        drawing.title(axes, part["title"].iloc[0])
    total = problems.ngroups
    note = f" The first {len(shown)} of {total} instances." * (len(shown) < total)
    return figure, [(axes, part) for axes, (_, part) in zip(panels, shown, strict=False)], note


def _convergence(context: Context, runs: pd.DataFrame, gap_label: str | None) -> Chart:
    cost_label = _COST_LABELS.get(context.study.objective, "best cost so far")
    y_label, factor = (gap_label, 100) if gap_label else (cost_label, 1)
    figure, panels, note = problem_panels(context, runs, "evaluations", y_label)
    for axes, part in panels:
        x = np.linspace(0, part["evaluations"].max(), _POINTS)
        for index, (arm, style) in enumerate(context.styles.items()):
            own = part[part["arm"] == arm]
            if len(own):
                gaps = factor * np.array([curve.at(x) for curve in own["curve"]])
                low, median, high = np.percentile(gaps, [25, 50, 75], axis=0)
                axes.fill_between(x, low, high, color=style.colour, alpha=0.13, linewidth=0)
                axes.plot(x, median, markevery=drawing.staggered(index, x.size, 4), **style.line)
        (_gap_scale if context.study.objective == "gap" else _cost_scale)(axes)
        drawing.evaluations_axis(axes, x[-1])
    caption = (
        "The median of an arm's runs, with a band from the lower to the upper quartile. A run "
        "that has ended keeps its last value. A wide range has a logarithmic scale."
    )
    return Chart("convergence", "Convergence", caption + note, figure)


def _cost_scale(axes: Axes) -> None:
    """Logarithmic, if the costs are positive and span much."""
    low, high = axes.dataLim.intervaly
    if 0 < 300 * low < high < np.inf:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(lambda value, _: number(value))
        axes.minorticks_off()


def _gap_scale(axes: Axes) -> None:
    """If the gaps span much, logarithmic over the three decades below the largest."""
    low, high = axes.dataLim.intervaly
    if max(0, 30 * low) < high < np.inf:
        linear = 10.0 ** (np.ceil(np.log10(high)) - 3)
        axes.set_yscale("symlog", linthresh=linear, linscale=0.5)
        axes.set_ylim(low - max(abs(low) / 3, linear / 5), 1.5 * high)
        axes.yaxis.set_major_formatter(lambda value, _: number(value))
        axes.minorticks_off()


def _box_plots(context: Context, runs: pd.DataFrame, y_label: str) -> Chart:
    figure, panels, note = problem_panels(context, runs, "", y_label)
    for axes, part in panels:
        for x, (arm, style) in enumerate(context.styles.items()):
            values = part["value"][(part["arm"] == arm) & np.isfinite(part["value"])]
            if len(values):
                _box(axes, x, values.to_numpy(), style)
        _cost_scale(axes)
        axes.set(xticks=[], xlim=(-0.7, len(context.styles) - 0.3))
    caption = (
        "Boxes span the quartiles and whiskers the range; a marker is the median. Arms are in the "
        "order of the legend, and failed runs are left out."
    )
    return Chart("box-plots", "Final results", caption + note, figure)


def _box(axes: Axes, x: int, values: np.ndarray, style: Style) -> None:
    least, low, median, high, most = np.percentile(values, [0, 25, 50, 75, 100])
    axes.plot([x, x, np.nan, x, x], [least, low, np.nan, high, most], color=style.colour, lw=1)
    corners = x + 0.3 * np.array([-1, 1, 1, -1]), [low, low, high, high]
    axes.fill(*corners, facecolor=(style.colour, 0.2), edgecolor=style.colour, linewidth=1)
    axes.plot(x, median, **style.point)


def _table(context: Context) -> Table:
    study = context.study
    summaries = study.runs.groupby([*PROBLEM, "title", "arm"], sort=False)["cost"]
    data = summaries.agg(
        runs="size", mean="mean", sd="std", best="min", median="median", worst="max"
    ).reset_index()
    rows: list[Row] = []
    for name, table in islice(data.groupby("title", sort=False), MOST_LISTED):
        digits, least = digits_to_tell_apart(table["mean"]), table["mean"].min()
        for index, row in enumerate(study.in_order(table).itertuples()):
            mean = Cell(number(row.mean, digits), bold=row.mean == least)
            places = [number(value, digits) for value in (row.best, row.median, row.worst)]
            rows.append(
                [name * (index == 0), row.arm, str(row.runs), mean, number(row.sd), *places]
            )
    return Table(
        "costs",
        "Cost on each problem",
        f"Cost is {study.measure}. The lowest mean is bold."
        + f" Only the CSV file goes beyond {MOST_LISTED} problems." * (len(rows) < len(data)),
        data.drop(columns="title"),
        ["Problem", "Arm", "Runs", "Mean", "SD", "Best", "Median", "Worst"],
        rows,
        labels=2,
    )
