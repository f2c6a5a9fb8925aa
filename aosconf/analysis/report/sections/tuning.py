"""What the tuner learned: its incumbents, what it sampled, and which choices mattered."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from aosconf.analysis.formatting import (
    MISSING,
    count,
    digits_to_tell_apart,
    number,
    quoted,
    settings,
)
from aosconf.analysis.learning import incumbent_costs, sampled_choices
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Chart, Context, Table
from aosconf.analysis.report.sections import winners

_MOST_ROWS = 30  # of parameters in a figure
_FAINT: dict[str, Any] = {"alpha": 0.4, "linewidth": 0.8, "marker": ""}
_GREYS = ("#d5dae0", "#e9ecef")


def blocks(context: Context) -> Iterator[Block]:
    study = context.study
    configs = {
        arm: config
        for arm, config in study.arms["config"][study.arms["tuned"].astype(bool)].items()
        if isinstance(config, dict)
    }
    if len(context.featured(study.incumbents)):
        yield _incumbents(context)
    sampled = sampled_choices(study)
    for arm in context.styles:
        if len(steps := study.ablation[study.ablation["arm"] == arm]) > 1:
            yield _ablation(context, arm, steps.sort_values("step"))
        if len(choices := sampled[sampled["arm"] == arm]):
            yield _sampling(context, arm, choices, configs.get(arm, {}))
    if configs:
        yield winners.configurations_table(configs)
    if (study.tunings["repeat"] > 1).any():
        yield winners.tunings_table(context)
    if len(study.ablation):
        yield _ablation_table(study.ablation)
    if len(sampled):
        yield _sampling_table(sampled)


def _incumbents(context: Context) -> Chart:
    incumbents = context.featured(incumbent_costs(context.study))
    styles = {arm: style for arm, style in context.styles.items() if arm in set(incumbents["arm"])}
    figure, (axes,) = drawing.panels(1, 1, 2.5, "trials", "mean cost in training", styles)
    chosen = context.study.of_chosen_repeats(incumbents).index
    for (arm, _), own in incumbents.groupby(["arm", "repeat"]):
        trials = [*own["trial"], max(own["trial"].max(), context.study.arms["trials"][arm])]
        costs = np.array([*own["cost"], own["cost"].iloc[-1]], float)
        look = styles[arm].line | ({} if own.index[0] in chosen else _FAINT)
        axes.step(trials, costs, where="post", markevery=slice(-1), markersize=3.5, **look)
    axes.set_xlim(left=0)
    axes.locator_params(axis="x", integer=True)
    caption = (
        "A marker is a new incumbent, at its mean cost over all its trials, adjusted for how hard "
        "their instances are. Early ones had few trials, so expect noise."
    )
    caption += " The faint lines are the tunings that were not chosen." * (
        len(chosen) < len(incumbents)
    )
    return Chart("incumbents", "The incumbent over time", caption, figure)


def _first_setting(change: dict[str, object]) -> str:
    first, *others = settings(change) or [MISSING]
    return f"{first}, {len(others)} more" if others else first


def _ablation(context: Context, arm: str, steps: pd.DataFrame) -> Chart:
    labels = ["default", *map(_first_setting, steps["change"].iloc[1:])]
    figure, axes = drawing.labelled_rows(labels, "mean cost in training", right=0.9)
    costs, style = steps["cost"].to_numpy(float), context.styles[arm]
    costs = np.where(np.isfinite(costs), costs, np.nan)
    changes, rows = np.diff(costs), np.arange(costs.size)
    colours = [style.colour if change <= 0 else drawing.MUTED for change in changes]
    axes.use_sticky_edges = False
    axes.barh(rows[1:], changes, 0.55, costs[:-1], color=colours, alpha=0.45)
    axes.plot(costs, rows, linestyle="none", **style.point)
    for row, change in zip(rows[1:], changes, strict=True):
        text = "+" * bool(change > 0) + number(change, 2)
        axes.text(1.09, row, text, ha="right", va="center", transform=axes.get_yaxis_transform())
    caption = (
        "From the default at the top to the winner at the bottom, one change at a time. A long "
        "coloured bar is a choice that mattered, given those above it; a grey one made things "
        "worse. “n more” counts values that changed with it. Each mean is of "
        f"{count(int(steps['runs'].min()), 'run')}, so short bars may be noise."
    )
    name = context.file_name("ablation", arm)
    return Chart(name, f"Which choices mattered for {quoted(arm)}", caption, figure)


def _sampling(context: Context, arm: str, choices: pd.DataFrame, winner: dict) -> Chart:
    active = choices.groupby("parameter")["trials"].sum()
    parameters = active.nlargest(_MOST_ROWS).sort_index().index
    figure, axes = drawing.labelled_rows(parameters, "share of the trials in which it was active")
    room = axes.get_position().width * drawing.WIDTH / 0.06  # for so many characters
    for row, parameter in enumerate(parameters):
        own = choices[choices["parameter"] == parameter].sort_values("share", ascending=False)
        won = own["choice"] == str(winner.get(parameter))
        colours = [
            (context.styles[arm].colour, 0.5) if w else _GREYS[i % 2] for i, w in enumerate(won)
        ]
        starts = own["share"].cumsum() - own["share"]
        spans = list(zip(starts, own["share"], strict=True))
        axes.broken_barh(spans, (row - 0.4, 0.8), facecolors=colours, edgecolor="white")
        for (start, share), choice in zip(spans, own["choice"], strict=True):
            if (width := int(share * room) - 1) >= min(len(choice), 7):
                text = drawing.shortened(choice, width)
                axes.text(start + share / 2, row, text, ha="center", va="center", size=7)
    axes.set_xlim(0, 1)
    axes.grid(False)
    axes.xaxis.set_major_formatter("{x:.0%}")
    caption = (
        "The winner's choice is coloured. Good configurations are run more often, so a wide "
        "segment is a choice that the tuner favoured. The table below names the narrow ones."
    )
    name = context.file_name("sampling", arm)
    return Chart(name, f"What the tuner sampled for {quoted(arm)}", caption, figure)


def _ablation_table(ablation: pd.DataFrame) -> Table:
    changes = [", ".join(settings(change)) or "default" for change in ablation["change"]]
    data = ablation.assign(change=changes, cost=ablation["cost"].astype(float))
    digits = digits_to_tell_apart(data["cost"])
    return Table(
        "ablation",
        "Every step of the ablation",
        "Costs are means on training instances.",
        data,
        ["Arm", "Change", "Mean cost", "Runs"],
        [[s.arm, s.change, number(s.cost, digits), number(s.runs)] for s in data.itertuples()],
        labels=2,
        folded=True,
    )


def _sampling_table(sampled: pd.DataFrame) -> Table:
    return Table(
        "sampling",
        "How often each component was sampled",
        "The share is of the trials in which the parameter was active.",
        sampled,
        ["Arm", "Parameter", "Choice", "Configurations", "Trials", "Share"],
        [
            [*labels, number(configurations), number(trials), f"{share:.1%}"]
            for *labels, configurations, trials, share in sampled.itertuples(index=False)
        ],
        labels=3,
        folded=True,
    )
