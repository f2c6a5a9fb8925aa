"""The policies that a campaign learned: their curves, where the runs were, and their numbers."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import StepPatch

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.formatting import quoted, shortened
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Chart, Context, Table
from aosconf.analysis.report.sections.control import CHOICE_COLOURS
from aosconf.control.declaration import KnobSpec
from aosconf.control.options import options_in_use
from aosconf.control.policy import KNOTS, POLICY, PolicyCurve, curves_of
from aosconf.control.state import COLUMN
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config, section

_MOST_POLICIES = 4
_EDGES = np.linspace(KNOTS[0], KNOTS[-1], 4 * len(KNOTS) - 3)  # of the bins, in knots
_CHART = (
    "Each panel is one curve. The axis is stretched so that the knots are evenly spaced, and a "
    "curve is flat beyond them. The grey bars show where the test runs spent their evaluations, "
    "if any were traced."
)
_TABLE = (
    "Between two knots, interpolate linearly on the scales of the feature and of the knob, each of "
    "which is logarithmic where it is marked so. A whole number is then rounded. A shift is added "
    "as a share of the knob's range, and a factor multiplies an option's chance."
)


class _Drawn(NamedTuple):
    """A curve, with a column of `values` for each of the `names`."""

    spec: KnobSpec
    curve: PolicyCurve
    meaning: str  # value, chance, shift or factor
    is_log: bool
    names: list[str]
    values: FloatMatrix


def blocks(context: Context) -> Iterator[Block]:
    found = [(c, *policy) for c in context.study.campaigns for policy in _policies(c)]
    for number, (campaign, title, config, traces) in enumerate(found[:_MOST_POLICIES], 1):
        if len(context.study.campaigns) > 1:
            title += f" in {quoted(campaign.name)}"
        if curves := list(_curves(campaign, config)):
            yield _chart(f"policy-{number}", title, curves, traces)
            yield _table(f"policy-{number}", f"{title}, in numbers", curves)


def _policies(campaign: Campaign) -> Iterator[tuple[str, Config, list[Any]]]:
    """Those of the arms, the recommended first; or else those that the study only tested."""
    configs = dict(zip(campaign.arms["arm"], campaign.arms["config"], strict=True))
    arms = [arm for arm, config in configs.items() if _has_policy(config)]
    runs, tunings = campaign.test_runs, campaign.tunings
    for arm in sorted(arms, key=lambda arm: arm != campaign.recommended):
        others = tunings[(tunings["arm"] == arm) & ~tunings["chosen"].astype(bool)]["repeat"]
        traces = runs[(runs["arm"] == arm) & ~runs["repeat"].isin(others)]["trace"]
        yield f"The policy of {quoted(arm)}", configs[arm], [t for t in traces if type(t) is dict]
    tested = campaign.alternatives[campaign.alternatives["alternative"] == POLICY.name]
    for knob, config in () if arms else zip(tested["knob"], tested["config"], strict=True):
        yield f"The policy for {quoted(knob)}, which is not recommended", config, []


def _has_policy(config: object) -> bool:
    items = config.items() if isinstance(config, dict) else ()
    return any(name.endswith(".control") and value == POLICY.name for name, value in items)


def _curves(campaign: Campaign, config: Config) -> Iterator[_Drawn]:
    try:
        knobs = campaign.recorded_target().knobs
    except InputError:  # a function's own parameter may have such a name and value
        return
    for spec in knobs:
        if (own := section(config, spec.name)).get("control") != POLICY.name:
            continue
        options = list(options_in_use(spec, own))
        for place, curve in enumerate(curves_of(spec, own)):
            if not options:
                meaning, is_log = ("shift", False) if place else ("value", spec.is_log(own))
                yield _Drawn(spec, curve, meaning, is_log, [""], curve.heights)
                continue
            values = curve.heights[:, list(map(spec.choices.index, options))]
            if not place:
                values = values / values.sum(axis=1, keepdims=True)
            yield _Drawn(spec, curve, "factor" if place else "chance", True, options, values)


def _chart(name: str, title: str, curves: list[_Drawn], traces: list[Any]) -> Chart:
    has_options = any(drawn.spec.choices for drawn in curves)
    columns, right = (1, 1.9) if has_options else (2, 0.2)
    figure, panels = drawing.panels(len(curves), columns, 1.5, "", right=right, gaps=(0.8, 0.8))
    for axes, drawn in zip(panels, curves, strict=True):
        feature = drawn.curve.feature
        _draw_curve(axes, drawn)
        _draw_time(axes, drawn.curve, traces)
        axes.set_xticks(KNOTS, [f"{place:.4g}" for place in drawn.curve.places])
        axes.set(xlim=(KNOTS[0], KNOTS[-1]), xlabel=drawing.label(feature.name))
        axes.set_ylabel(drawn.meaning)
        drawing.title(axes, drawn.spec.name)
    return Chart(name, title, _CHART, figure)


def _draw_curve(axes: Axes, drawn: _Drawn) -> None:
    x = np.linspace(KNOTS[0], KNOTS[-1], 20 * len(KNOTS) - 19)
    heights = np.log(drawn.values) if drawn.is_log else drawn.values
    lines = np.array([np.interp(x, KNOTS, column) for column in heights.T])
    lines = np.exp(lines) if drawn.is_log else lines
    if drawn.meaning == "chance":
        lines /= lines.sum(axis=0)
        axes.set_ylim(-0.03, 1.03)
        axes.yaxis.set_major_formatter("{x:.0%}")
    elif drawn.is_log:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("{x:g}" if lines.max() < 10 * lines.min() else "")
    handles = [
        axes.plot(x, line, color=CHOICE_COLOURS[i % len(CHOICE_COLOURS)], marker="o", ms=4)[0]
        for i, line in enumerate(lines)
    ]
    for handle in handles:
        handle.set(markevery=20, clip_on=False)
    if drawn.spec.choices:
        labels, size = [shortened(n, 24) for n in drawn.names], min(7.5, 100 / len(handles))
        axes.legend(handles, labels, loc="center left", bbox_to_anchor=(1.02, 0.5), fontsize=size)


def _draw_time(axes: Axes, curve: PolicyCurve, traces: list[Any]) -> None:
    if (shares := time_shares(curve, traces)).any():
        heights, floor = 0.9 * shares / shares.max(), axes.get_xaxis_transform()
        bars = StepPatch(heights, _EDGES, color=drawing.MUTED, alpha=0.2, lw=0, transform=floor)
        axes.add_artist(bars)  # which leaves the axes' limits to the curve


def time_shares(curve: PolicyCurve, traces: list[Any]) -> Floats:
    """Of the evaluations, in each quarter of the way from one knot to the next."""
    time = np.zeros(_EDGES.size - 1)
    for trace in traces:
        if (column := trace.get(COLUMN + curve.feature.name)) is not None:
            values = np.maximum(np.array(column, float), curve.places[0])
            spans, known = np.diff(trace["evaluations"], prepend=0), np.isfinite(values)
            x, places = (np.log(v) if curve.feature.log else v for v in (values, curve.places))
            time += np.histogram(np.interp(x[known], places, KNOTS), _EDGES, weights=spans[known])[
                0
            ]
    return time / (time.sum() or 1)


def _table(name: str, title: str, curves: list[_Drawn]) -> Table:
    rows, data = [], []
    for drawn in curves:
        knob, feature, places = drawn.spec.name, drawn.curve.feature, drawn.curve.places
        rows.append([knob, f"at {feature.name}{' (log)' * feature.log}", *map(_shown, places)])
        for option, values in zip(drawn.names, drawn.values.T, strict=True):
            what = f"{drawn.meaning}{f' of {option}' * bool(option)}{' (log)' * drawn.is_log}"
            rows.append(["", what, *map(_shown, values)])
            shared = {"knob": knob, "feature": feature.name, "meaning": drawn.meaning}
            data += [
                shared | {"option": option, "at": place, "height": value}
                for place, value in zip(places, values, strict=True)
            ]
    header = ["knob", "", *(f"knot {knot}" for knot in KNOTS)]
    return Table(name, title, _TABLE, pd.DataFrame(data), header, rows, labels=2)


def _shown(number: float) -> str:
    return f"{number:.4g}" if abs(number) < 1e4 else f"{number:,.0f}"
