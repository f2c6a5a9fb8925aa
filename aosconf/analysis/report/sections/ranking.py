"""All arms in the order of their mean cost."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from aosconf.analysis.formatting import (
    MISSING,
    count,
    digits_to_tell_apart,
    duration,
    number,
    probability,
    quoted,
)
from aosconf.analysis.problems import with_problems
from aosconf.analysis.report import drawing, intervals
from aosconf.analysis.report.blocks import Block, Chart, Context, Table
from aosconf.analysis.report.sections import standings
from aosconf.analysis.report.styles import PLAIN
from aosconf.analysis.verdict import Verdict, wording

_MOST_ROWS = 40  # in the figure


def blocks(context: Context) -> Iterator[Block]:
    study, verdict = context.study, context.verdict
    ranking = _ranking(verdict)
    if len(verdict.pairs):
        yield " ".join([_leader(verdict), *_familiarity(verdict)])
        yield _chart(context, ranking.dropna(subset="mean_cost").head(_MOST_ROWS))
    yield _table(ranking)
    if len(verdict.pairs):
        yield from standings.blocks(verdict)
    if len(context.styles) < len(study.arms):
        yield (
            f"The figures below show {len(context.styles)} of the {len(study.arms)} arms: the best "
            "of each kind, and the best of the rest."
        )


def _leader(verdict: Verdict) -> str:
    leader, pairs = verdict.means.index[0], verdict.pairs
    if verdict.winner is not None:
        return f"{quoted(leader)} is shown to beat every other arm on the problems tested."
    text = f"{quoted(leader)} has the lowest mean cost, but is not the clear winner."
    if beaten := list(pairs["other"][(pairs["arm"] == leader) & pairs["shown"]]):
        text += f" Its cost is significantly lower than that of {quoted(*beaten)}."
    return text


def _familiarity(verdict: Verdict) -> Iterator[str]:
    study, sources = verdict.study, verdict.evidence.problems["source"]
    trials = study.trials.drop_duplicates("instance")
    trained = with_problems(trials[~trials["instance"].isin(study.runs["instance"])])["source"]
    if study.held_out and (familiar := sources[sources.isin(trained)].nunique()):
        tested = count(verdict.evidence.sources, wording.source(verdict))
        yield (
            f"Tuning saw other instances of {familiar} of the {tested}, so tuned arms may do less "
            "well on problems of another kind."
        )


def _ranking(verdict: Verdict) -> pd.DataFrame:
    """A row for each arm, the best first, with how far it is behind the best."""
    arms = verdict.study.arms
    behind = verdict.pairs[verdict.pairs["arm"].isin(verdict.means.index[:1])].set_index("other")
    tested = behind[np.isfinite(behind["high"].astype(float))]
    columns = {
        "kind": arms["kind"],
        "mean_cost": verdict.means,
        "behind": behind["difference"],
        **{name: tested[name] for name in ("low", "high", "p")},
        "targets_reached": verdict.targets_reached,
        "runs": arms["test_runs"],
        **{name: arms[name] for name in ("failed", "trials", "target_seconds", "tuner_seconds")},
        "repeats": arms["repeats"],
    }
    if arms["timed_out"].any():
        columns["timed_out"] = arms["timed_out"]
    order = list(dict.fromkeys([*verdict.means.index, *arms.index]))
    return pd.DataFrame({name: column.reindex(order) for name, column in columns.items()})


def _table(ranking: pd.DataFrame) -> Table:
    digits = digits_to_tell_apart(ranking["mean_cost"])
    tuned = ranking[ranking["trials"] > 0]
    tested = ranking.dropna(subset="low")
    columns = {
        "Kind": ranking["kind"][ranking["kind"] != "unknown"],
        "Mean cost": ranking["mean_cost"].dropna().map(lambda cost: number(cost, digits)),
        "Behind by": ranking["behind"].dropna().map(number),
        "95% interval": tested["low"].combine(tested["high"], _interval),
        "p": tested["p"].map(probability),
        "Targets reached": ranking["targets_reached"].dropna().map("{:.1%}".format),
        "Runs": ranking["runs"].map(number),
        "Timed out": ranking.get("timed_out", pd.Series()).map(number),
        "Failed": ranking["failed"][ranking["failed"] > 0].map(number),
        "Tunings": tuned["repeats"].map(number),
        "Trials": tuned["trials"].map(number),
        "Tuning time": (tuned["target_seconds"] + tuned["tuner_seconds"]).map(duration),
    }
    columns = {name: column for name, column in columns.items() if len(column)}
    return Table(
        "ranking",
        "Ranking",
        "Each arm against the one of lowest mean cost. A mean is over all of an arm's tunings, and "
        "trials are those of one. Tuning time is that of the target's runs and of the tuner "
        "together, summed over all tunings and workers.",
        ranking.rename_axis("arm").reset_index(),
        ["Arm", *columns],
        [[arm, *(c.get(arm, MISSING) for c in columns.values())] for arm in ranking.index],
        labels=1 + ("Kind" in columns),
    )


def _interval(low: float, high: float) -> str:
    return f"{number(low)} to {number(high)}"


def _chart(context: Context, ranking: pd.DataFrame) -> Chart:
    behind = ranking[["behind", "low", "high"]].astype(float).fillna({"behind": 0})
    rows = [
        intervals.Row(arm, value, low, high, context.styles.get(arm, PLAIN))
        for arm, value, low, high in behind.itertuples()
    ]
    x_label = f"mean cost above that of {quoted(drawing.label(rows[0].label))}"
    caption = "There are too few runs for intervals."
    if behind["high"].notna().any():
        caption = (
            "Bars are 95% intervals that hold for all pairs of arms at once, so they are wider "
            "than those of the planned questions. The grey band is the margin."
        )
    figure = intervals.draw({"": rows}, x_label, context.verdict.rule.margin)
    return Chart("ranking", "How far each arm is behind the leader", caption, figure)
