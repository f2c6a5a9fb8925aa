"""Puts the knobs' answers together into one configuration.

Each answer holds with the other knobs as in the favourite. But two controllers may make up for each
other, so that either can go and not both. If the changes lose together, they are made one by one.
"""

from contextlib import suppress

from aosconf.algorithms.target import Target
from aosconf.analysis.campaign import STATIC
from aosconf.analysis.verdict.comparison import Comparison
from aosconf.campaign.phases.judge import RIVALS, Judge
from aosconf.campaign.phases.ledger import distinct
from aosconf.campaign.phases.lineup import KnobLineup, Lineup
from aosconf.campaign.phases.looks import Need
from aosconf.campaign.plan.alternatives import Alternatives
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config


def compose(
    lineup: Lineup, advised: list[Config], judge: Judge, target: Target | None
) -> tuple[Config, dict[str, Comparison]]:
    """`advised` has the favourite with one knob set as its answer says, for each knob.

    Returns the whole as far as it is checked, and the gain of each controller that it keeps
    against that knob's answer.
    """
    favourite = lineup.favourite
    changes = [pair for pair in zip(lineup.knobs, advised, strict=True) if pair[1] != favourite]
    if len(changes) < 2 or target is None:
        return (changes[0][1] if changes else favourite), {}
    changes.sort(key=lambda change: judge.gain(favourite, change[1]).gain)
    whole = favourite
    for knob, config in changes:
        whole = (_set_as_in(target, whole, knob, [config]) or [whole])[0]
    loss = judge.gain(favourite, whole)
    if _loses_little(loss):
        return whole, {}
    if loss.gain - loss.difference.error <= loss.margin / 2:
        judge.wish(Need.WHOLE, favourite, whole)
        return changes[0][1], {}

    whole, needed = changes[0][1], {}
    for knob, config in changes[1:]:
        fixed = _fixed_values(lineup, knob)
        rivals = _set_as_in(target, whole, knob, [config, *fixed])
        rival = next((c for c in rivals if not judge.beats(whole, c, RIVALS)), None)
        if rival and not _loses_little(judge.gain(whole, rival)):
            judge.wish(Need.WHOLE, whole, rival)
            break
        if rival:
            whole = rival
        elif values := _set_as_in(target, whole, knob, fixed):
            needed[knob.name] = min((judge.gain(whole, c) for c in values), key=lambda g: g.gain)
    return whole, needed


def _loses_little(loss: Comparison) -> bool:
    """This only guards against a gross loss, since each change has had its own test."""
    return loss.has_interval and loss.gain + loss.difference.error < loss.margin


def _fixed_values(lineup: Lineup, knob: KnobLineup) -> list[Config]:
    """Configurations with the values that the favourite's controller has to beat, if it has one."""
    if knob.favourite == STATIC:
        return []
    statics = [knob.configs[STATIC], lineup.static.configs[0], knob.held.get(knob.favourite, {})]
    return [config for config in statics if knob.name in config]


def _set_as_in(
    target: Target, context: Config, knob: KnobLineup, models: list[Config]
) -> list[Config]:
    configs = []
    for model in models:
        with suppress(InputError):  # it does not go with another knob's answer
            configs.append(Alternatives(target, knob.name).as_in(context, model))
    return distinct(configs)
