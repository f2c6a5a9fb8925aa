"""What a reader must know before trusting a comparison."""

from collections.abc import Iterator, Sequence

import pandas as pd

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.formatting import count, listed, number, quoted
from aosconf.analysis.problems import on_shared_problems, problem_numbers


def cautions_about(
    campaigns: Sequence[Campaign], arms: pd.DataFrame, runs: pd.DataFrame, equal_budgets: bool
) -> list[str]:
    """`runs` have the columns of `with_failures`, and include those that do not count."""
    cautions = []
    if any(campaign.tests_on_training_instances for campaign in campaigns):
        cautions.append("Some test instances were also tuned on, which favours the tuned arms.")
    if not equal_budgets and any(c.budget != campaigns[0].budget for c in campaigns):
        cautions.append("The campaigns have different budgets, so their arms are not on a par.")
    untested = list(arms.index[arms["test_runs"] == 0])
    if untested and any(campaign.has_test_instances for campaign in campaigns):
        cautions.append(f"Unfinished: there are no test runs yet of {quoted(*untested)}.")
    cautions += [*_failures(arms, runs), *_time_outs(arms, runs), *_invalid_solutions(arms, runs)]
    runs = runs[runs["counts"]]
    problems, shared = (len(set(problem_numbers(r))) for r in (runs, on_shared_problems(runs)))
    if shared < problems:
        cautions.append(
            f"Not every arm has runs on {problems - shared} of the {count(problems, 'problem')}. "
            "Averages over problems leave those out."
        )
    return cautions


def _failures(arms: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    if not runs["failed"].any():
        return
    if broken := list(runs["instance"][~runs["counts"]].astype(str).unique()):
        yield f"Left out, because every test run failed there: {quoted(*broken)}."
    runs = runs[runs["counts"]]
    if len(failures := runs[runs["failed"]]):
        yield (
            f"{_shares(arms, failures, runs)} failed. A failed run reaches no target and costs "
            f"{' to '.join(dict.fromkeys(map(number, failures['cost'].agg(['min', 'max']))))}, "
            "which is worse than any success."
        )


def _time_outs(arms: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    if len(late := runs[runs["timed_out"]]):
        costs = " or ".join(map(number, sorted(set(late["cost"]))))
        yield f"{_shares(arms, late, runs)} timed out. Each counts as {costs} seconds."


def _invalid_solutions(arms: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    if "broken" in runs and len(invalid := runs[runs["broken"] > 0]):
        yield (
            f"{_shares(arms, invalid, runs)} found no valid solution. For each hard constraint "
            "that it breaks, such a run pays more than any valid solution costs."
        )


def _shares(arms: pd.DataFrame, some: pd.DataFrame, runs: pd.DataFrame) -> str:
    """How many of each arm's runs are among `some`."""
    among, made = some["arm"].value_counts(), runs["arm"].value_counts()
    return listed(
        [
            f"{among[arm]:,} of {count(made[arm], 'test run')} of {quoted(arm)}"
            for arm in arms.index
            if arm in among
        ]
    )
