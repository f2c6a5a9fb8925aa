"""The verdict, the ranking behind it, and what tuning cost."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from aosconf.analysis.formatting import (
    MISSING,
    count,
    digits_to_tell_apart,
    duration,
    listed,
    number,
    probability,
    quoted,
)
from aosconf.analysis.problems import PROBLEM, on_shared_problems, with_problems
from aosconf.analysis.report import drawing
from aosconf.analysis.report.blocks import Block, Chart, Context, Lead, Table
from aosconf.analysis.report.styles import PLAIN
from aosconf.analysis.targets import has, hit_matrix
from aosconf.analysis.verdict import Answer, Verdict

_MOST_ROWS = 40  # in the figure


def blocks(context: Context) -> Iterator[Block]:
    study, verdict = context.study, context.verdict
    answers = [*verdict.answers(), *_tuning_cost(study.arms)]
    text = f"{verdict.margin} Cost is {study.measure}; lower is better."
    yield Lead(verdict.headline, text, study.cautions, answers)
    ranking = _ranking(context)
    if len(verdict.pairs):
        yield _margins(context, ranking.dropna(subset="mean_cost").head(_MOST_ROWS))
    yield _ranking_table(ranking)
    if len(verdict.pairs):
        yield _scope(verdict)
    if len(context.styles) < len(study.arms):
        yield (
            f"The figures below show {len(context.styles)} of the {len(study.arms)} arms: the best "
            "of each kind, and the best of the rest."
        )


def _tuning_cost(arms: pd.DataFrame) -> Iterator[Answer]:
    tuned = arms[arms["trials"] > 0]
    if len(tuned):
        seconds = tuned["target_seconds"] + tuned["tuner_seconds"]
        each = [
            f"{quoted(arm)} took {count(int(trials), 'trial')} and {duration(seconds[arm])}"
            for arm, trials in tuned["trials"].items()
        ]
        yield Answer(
            "What did tuning cost?",
            f"{duration(seconds.sum())} of computing",
            f"{listed(each)}. The tuner itself used {duration(tuned['tuner_seconds'].sum())} "
            "of the total.",
        )


def _ranking(context: Context) -> pd.DataFrame:
    """A row for each arm, the best first, with how far it is behind the best."""
    study, verdict = context.study, context.verdict
    behind = verdict.pairs[verdict.pairs["arm"].isin(verdict.means.index[:1])].set_index("other")
    tested = behind if verdict.decidable else behind[:0]
    runs = study.runs.groupby("arm")["failed"]
    columns = {
        "kind": study.arms["kind"],
        "mean_cost": verdict.means,
        "behind": behind["difference"],
        **{name: tested[name] for name in ("low", "high", "p")},
        "targets_reached": _targets_reached(study.runs),
        "runs": runs.size(),
        "failed": runs.sum(),
        **{name: study.arms[name] for name in ("trials", "target_seconds", "tuner_seconds")},
    }
    order = list(dict.fromkeys([*verdict.means.index, *study.arms.index]))
    return pd.DataFrame({name: column.reindex(order) for name, column in columns.items()})


def _targets_reached(runs: pd.DataFrame) -> pd.Series:
    runs = on_shared_problems(runs)
    if not has(runs, "hits").any():
        return pd.Series(dtype=float)
    runs = runs.assign(reached=np.isfinite(hit_matrix(runs)).mean(axis=1))
    return runs.groupby(["arm", *PROBLEM])["reached"].mean().groupby("arm").mean()


def _ranking_table(ranking: pd.DataFrame) -> Table:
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
        "Runs": ranking["runs"].dropna().map(number),
        "Failed": ranking["failed"][ranking["failed"] > 0].map(number),
        "Trials": tuned["trials"].map(number),
        "Tuning time": (tuned["target_seconds"] + tuned["tuner_seconds"]).map(duration),
    }
    columns = {name: column for name, column in columns.items() if len(column)}
    return Table(
        "ranking",
        "Ranking",
        "Each arm against the one of lowest mean cost. Tuning time is that of the target's runs "
        "and of the tuner together, summed over all workers.",
        ranking.rename_axis("arm").reset_index(),
        ["Arm", *columns],
        [[arm, *(c.get(arm, MISSING) for c in columns.values())] for arm in ranking.index],
        labels=1 + ("Kind" in columns),
    )


def _interval(low: float, high: float) -> str:
    return f"{number(low)} to {number(high)}"


def _margins(context: Context, ranking: pd.DataFrame) -> Chart:
    leader = ranking.index[0]
    figure, axes = drawing.labelled_rows(
        ranking.index, f"mean cost above that of {quoted(drawing.label(leader))}"
    )
    axes.axvline(0, color=drawing.MUTED, linewidth=0.8)
    for y, (arm, row) in enumerate(ranking.fillna({"behind": 0}).iterrows()):
        style = context.styles.get(arm, PLAIN)
        axes.plot([row["low"], row["high"]], [y, y], color=style.colour, linewidth=2)
        axes.plot(row["behind"], y, markersize=7, **style.point)
    caption = (
        "Bars are 95% confidence intervals that hold for all pairs of arms at once. One that "
        "crosses zero shows no difference, which is not proof that there is none."
    )
    return Chart(
        "ranking",
        "How far each arm is behind the leader",
        caption if context.verdict.decidable else "There are too few runs for intervals.",
        figure,
    )


def _scope(verdict: Verdict) -> str:
    sources = count(verdict.sources, verdict.source)
    if verdict.generalises:
        text = f"The evidence is {sources}, each counted once, however many runs it has."
    else:
        text = (
            f"With only {sources}, nothing can be shown about new problems. The evidence is "
            f"{count(verdict.units, 'paired run')}, and the verdict holds for those tested alone."
        )
    if len(verdict.pairs) > 1:
        text += (
            " The leader was picked after the fact, so p-values and intervals are corrected for "
            f"all {len(verdict.pairs):,} pairs of arms."
        )
    study = verdict.study
    trained = with_problems(study.trials.drop_duplicates("instance"))["source"]
    if study.held_out and (
        familiar := study.runs["source"][study.runs["source"].isin(trained)].nunique()
    ):
        text += (
            f" Tuning saw other instances of {familiar} of the {sources}, so "
            "tuned arms may do less well on problems of another kind."
        )
    if study.arms["tuned"].any():
        text += " Each tuned arm was tuned once: another seed may find another configuration."
    return text
