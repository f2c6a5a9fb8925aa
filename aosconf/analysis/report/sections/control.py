"""What the controllers did during test runs."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array

from aosconf.analysis.formatting import quoted, shortened
from aosconf.analysis.problems import PROBLEM
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Chart, Context
from aosconf.analysis.report.styles import Style
from aosconf.analysis.targets import has
from aosconf.control.state import COLUMN

_RUNS = 3  # shown for each arm
_BINS = 40  # over which shares are averaged
_BOOKKEEPING = ("evaluations", "progress", "best")
_STATES = {"centre": "remembered value"}
# Tol's muted and light palettes for colour-blind readers, which no arm has.
CHOICE_COLOURS = (
    *("#332288", "#88ccee", "#44aa99", "#ddcc77", "#117733", "#cc6677", "#999933", "#aa4499"),
    *("#dddddd", "#77aadd", "#ee8866", "#bbcc33", "#ffaabb", "#555555"),
)


def blocks(context: Context) -> Iterator[Block]:
    runs = context.study.of_chosen_repeats(context.study.runs)
    traced = runs[has(runs, "trace")]
    charts = (
        _chart(context, arm, _spread(own))
        for arm in context.styles
        if len(own := traced[traced["arm"] == arm])
    )
    yield from filter(None, charts)


def _spread(runs: pd.DataFrame) -> pd.DataFrame:
    """A few runs, on different problems where possible, from the first to the last."""
    distinct = runs.drop_duplicates(PROBLEM)
    runs = distinct if len(distinct) > 1 else runs
    return runs.iloc[np.unique(np.linspace(0, len(runs) - 1, _RUNS).round().astype(int))]


def _quantities(columns: list[str]) -> dict[str, list[str]]:
    """A trace's columns by knob or measure: `F` has F and F.cut, `mutation` has its shares."""
    quantities: dict[str, list[str]] = {}
    for column in columns:
        owner = column.rpartition(".")[0]
        if "=" in column:
            quantities.setdefault(column.partition("=")[0], []).append(column)
        elif column not in _BOOKKEEPING and not column.startswith(COLUMN):
            quantities.setdefault(owner if owner in columns else column, []).append(column)
    return quantities


def _chart(context: Context, arm: str, runs: pd.DataFrame) -> Chart | None:
    traces = [pd.DataFrame(trace, dtype=float) for trace in runs["trace"]]
    largest = pd.concat(traces).max()
    columns = [name for name in largest.index if "=" not in name or largest[name] > 0]
    quantities = _quantities(columns)
    if not quantities:
        return None
    right = 1.75 if max(map(len, quantities.values())) > 1 else 0.3  # room for legends
    figure, panels = drawing.panels(
        len(quantities) * len(traces), len(traces), 1.3, "evaluations", right=right, gaps=(0.5, 0.3)
    )
    grid = np.reshape(np.array(panels), (len(quantities), len(traces)))
    for row, (name, own) in zip(grid, quantities.items(), strict=True):
        for axes, trace in zip(row, traces, strict=True):
            trace = trace.reindex(columns=columns).set_index("evaluations")[own]
            if "=" in own[0]:
                _draw_shares(axes, trace)
            else:
                _draw_values(axes, trace, name, context.styles[arm])
            drawing.evaluations_axis(axes, trace.index.max())
        row[0].set_ylabel(shortened(name, 22))
        _legend(row[-1], reverse="=" in own[0])
    for axes, instance in zip(grid[0], runs["instance"], strict=True):
        drawing.title(axes, instance)
    caption = (
        "Each column is one test run. A categorical knob has its choices' shares of the offspring; "
        "a numeric one has its mean, which is the fuzzy value under a fuzzy controller. A range "
        "controller's intervals are grey, and the darker, the likelier to be drawn."
    )
    return Chart(context.file_name("control", arm), f"Inside {quoted(arm)}", caption, figure)


def _draw_shares(axes: Axes, trace: pd.DataFrame) -> None:
    """Stacked, and averaged over stretches of the run, since one generation's shares are noisy."""
    trace = trace.dropna(how="all").fillna(0)
    stretches = np.arange(len(trace)) * _BINS // max(1, len(trace))
    ends = [0, *trace.index.to_series().groupby(stretches).max()]
    shares = trace.groupby(stretches).mean().to_numpy()
    if len(shares):
        labels = [column.partition("=")[2] for column in trace]
        stacked = np.vstack([shares[:1], shares]).T
        axes.stackplot(ends, stacked, labels=labels, colors=CHOICE_COLOURS, linewidth=0)
    axes.set(ylim=(0, 1), yticks=[0, 0.5, 1])
    axes.yaxis.set_major_formatter("{x:.0%}")


def _draw_values(axes: Axes, trace: pd.DataFrame, name: str, style: Style) -> None:
    marker = "." if len(trace) == 1 else ""
    axes.plot(trace[name].dropna(), color=style.colour, linewidth=1.1, marker=marker, label=name)
    states = {c.removeprefix(f"{name}."): trace[c] for c in trace if c != name}
    if "lower" in states and "upper" in states:
        bounds, label = (states.pop("lower"), states.pop("upper")), "between its bounds"
        axes.fill_between(trace.index, *bounds, color=drawing.MUTED, alpha=0.2, lw=0, label=label)
    cuts, weights = (
        [states.pop(state) for state in list(states) if state.startswith(kind)]
        for kind in ("cut", "weight")
    )
    if cuts:
        _shade_intervals(axes, pd.concat([trace[name], *cuts], axis=1), weights)
    for state, values in states.items():
        label = _STATES.get(state, state)
        axes.plot(values, label=label, color=drawing.MUTED, linewidth=0.9, linestyle="dashed")


def _shade_intervals(axes: Axes, mean_and_cuts: pd.DataFrame, weights: list[pd.Series]) -> None:
    """The likelier an interval, the darker. A trace without weights has them darken downwards."""
    cuts = mean_and_cuts.iloc[:, 1:].dropna()
    ends = np.full((2, len(cuts)), [[mean_and_cuts.min(axis=None)], [mean_and_cuts.max(axis=None)]])
    edges, times = np.vstack([ends[0], cuts.T, ends[1]]), np.array([0, *cuts.index])
    shades = weights or list(np.linspace(0.5, 0, len(edges) - 1))
    for (low, high), shade in zip(pairwise(edges), shades, strict=True):
        opacity = 0.6 * pd.Series(shade, cuts.index).to_numpy()
        colours = to_rgba_array([drawing.MUTED] * len(cuts), opacity)
        boxes = [
            [(start, a), (end, a), (end, b), (start, b)]
            for (start, end), a, b in zip(pairwise(times), low, high, strict=True)
        ]
        axes.add_collection(PolyCollection(boxes, facecolors=colours, lw=0, antialiased=False))


def _legend(axes: Axes, reverse: bool) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if len(handles) > 1:
        axes.legend(
            handles,
            [shortened(text, 24) for text in labels],
            loc="center left",
            bbox_to_anchor=(1.02, 0.5),
            fontsize=min(7.5, 85 / len(handles)),
            handlelength=1.6,
            labelspacing=0.2,
            reverse=reverse,
        )
