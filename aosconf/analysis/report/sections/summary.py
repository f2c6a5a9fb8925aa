"""What a reader with one minute needs: the answers, the table of knobs, and what to use."""

from collections.abc import Iterator

import pandas as pd

from aosconf.analysis.campaign import STATIC
from aosconf.analysis.formatting import count, duration, listed, quoted, setting
from aosconf.analysis.report.blocks import Block, Cards, Context, Lead
from aosconf.analysis.report.sections import knobs
from aosconf.analysis.verdict import Verdict, advice, wording
from aosconf.analysis.verdict.wording import Answer

_MOST_SETTINGS = 12  # in a card
_USES = {"run": "To run it:", "export": "To take it into your own code:"}


def blocks(context: Context) -> Iterator[Block]:
    study, verdict = context.study, context.verdict
    first, *others = wording.answers(verdict)
    yield Lead(first, study.cautions)
    yield from knobs.answers(context)
    yield from filter(None, [advice.for_study(verdict)])
    yield Cards([*filter(None, [wording.over_default(verdict)]), *_recommended(verdict)])
    yield Cards([*others, *_tuning_cost(study.arms)])
    yield from wording.variation(verdict)
    yield wording.units(verdict)


def _recommended(verdict: Verdict) -> Iterator[Answer]:
    """What to use, and how."""
    arm, (campaign, *others) = verdict.recommended, verdict.study.campaigns
    if arm is None or not isinstance(config := verdict.study.arms["config"][arm], dict):
        return
    # Fixed values and the names of controllers come before the controllers' own parameters.
    shown = {
        name: v for name, v in config.items() if not (name.endswith(".control") and v == STATIC)
    }
    names = sorted(shown, key=lambda name: "." in name.removesuffix(".control"))
    settings = [f"{name}={setting(config[name])}" for name in names]
    if len(settings) > _MOST_SETTINGS:
        settings[_MOST_SETTINGS:] = [f"and {len(settings) - _MOST_SETTINGS} more"]
    short, reasons = f"That of {quoted(arm)}", [", ".join(settings)]
    if verdict.headline:
        short = "The one that the table describes" if verdict.knobs else short
    elif campaign.recommended is not None and not others:
        reasons.append("It was chosen on training instances, with fresh seeds.")
    elif len(verdict.means):
        reasons.append("It has the lowest mean cost in the test runs.")
    yield Answer("Which configuration should be used?", short, reasons)
    commands = {} if others else campaign.commands
    uses = [f"{text}\n{commands[name]}" for name, text in _USES.items() if name in commands]
    yield Answer("How is it used?", "It is in the campaign's folder best/", uses)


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
