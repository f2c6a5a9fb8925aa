"""What a reader with one minute needs: the answers, the table of knobs, and what to use."""

from collections.abc import Iterator

import pandas as pd

from aosconf.analysis.formatting import count, duration, listed, quoted, setting
from aosconf.analysis.report.blocks import Block, Cards, Context, Lead
from aosconf.analysis.report.sections import knobs
from aosconf.analysis.verdict import Verdict, wording
from aosconf.analysis.verdict.wording import Answer

_MOST_SETTINGS = 12  # in a card


def blocks(context: Context) -> Iterator[Block]:
    study, verdict = context.study, context.verdict
    first, *others = wording.answers(verdict)
    yield Lead(first, study.cautions)
    yield from knobs.answers(context)
    yield Cards([*others, *_recommended(verdict), *_tuning_cost(study.arms)])
    yield wording.units(verdict)


def _recommended(verdict: Verdict) -> Iterator[Answer]:
    arm, campaigns = verdict.recommended, verdict.study.campaigns
    if arm is None or not isinstance(config := verdict.study.arms["config"][arm], dict):
        return
    # Fixed values and the names of controllers come before the controllers' own parameters.
    names = sorted(config, key=lambda name: "." in name.removesuffix(".control"))
    settings = [f"{name}={setting(config[name])}" for name in names]
    if len(settings) > _MOST_SETTINGS:
        settings[_MOST_SETTINGS:] = [f"and {len(settings) - _MOST_SETTINGS} more"]
    reason = "It has the lowest mean cost in the test runs."
    if len(campaigns) == 1 and campaigns[0].recommended is not None:
        reason = "It was chosen on training instances, with fresh seeds."
    reasons = [", ".join(settings), f"{reason} The campaign's folder best/ has it as a file."]
    yield Answer("Which configuration should be used?", f"That of {quoted(arm)}", reasons)


def _tuning_cost(arms: pd.DataFrame) -> Iterator[Answer]:
    tuned = arms[arms["trials"] > 0]
    if len(tuned):
        seconds = tuned["target_seconds"] + tuned["tuner_seconds"]
        each = [
            f"{quoted(arm)} took {duration(seconds[arm])} for "
            + f"{repeats} tunings of " * (repeats > 1)
            + count(int(trials), "trial")
            for arm, trials, repeats in tuned[["trials", "repeats"]].itertuples()
        ]
        own = f"The tuner itself used {duration(tuned['tuner_seconds'].sum())} of the total."
        total = f"{duration(seconds.sum())} of computing"
        yield Answer("What did tuning the arms cost?", total, [f"{listed(each)}. {own}"])
