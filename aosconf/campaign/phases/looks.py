"""Which of the open comparisons get runs in the next step of the test, and how many."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from aosconf.analysis.verdict.comparison import LOOKS
from aosconf.campaign.store.schema import key_of
from aosconf.core.parameters import Config

Lengths = dict[str, int]  # the runs of each configuration, by its key


class Need(IntEnum):
    """Why a comparison should get more runs, the most pressing reason first."""

    HEADLINE = 0
    ANSWER = 1  # of a knob
    BOUND = 2  # to rule out a controller that does not look promising
    WHOLE = 3  # to confirm what the knobs' answers describe, once they no longer change
    DETAIL = 4  # the level, the adaptation, the value's effect, or a hopeless controller
    FIGURE = 5  # to give a main result with some precision
    GLANCE = 6  # a figure of the tables


class Wish(NamedTuple):
    need: Need
    first: Config
    second: Config


# Shares of the test's runs:
_FIRST_STEP = 0.25
_LEAST_STEP = 0.08  # smaller steps would leave many workers idle
_FIGURE = 0.03  # for each configuration of a main result
_WHOLE = 0.025  # held back for each knob but one, up to four, to confirm their answers together
# A lesser need is served if the step then leaves this share of the runs that are left.
_RESERVE = {Need.BOUND: 0.3, Need.WHOLE: 1, Need.DETAIL: 0.93, Need.FIGURE: 0.93, Need.GLANCE: 0.7}
_LATEST_FIRST_LOOK, _LAST_FOR_FIGURES, _LAST_FOR_DETAILS = 48, 128, 384
_POPULAR = 4  # comparisons of one configuration, from which its own noise is worth reducing
_LEAD = 3  # looks, by which it then runs ahead: nearly three times the runs


def look_up_to(runs: float) -> int:
    """The last look within so many runs, or the first of all."""
    return max(look for look in LOOKS if look <= max(runs, LOOKS[0]))


def look_after(runs: float) -> int:
    """The first look with so many runs, or the last of all."""
    return next((look for look in LOOKS if look >= runs), LOOKS[-1])


class Looks:
    """For a test of about so many `runs` on so many `configs`, none of which exceeds `most`."""

    def __init__(self, runs: int, configs: int, knobs: int, most: int) -> None:
        self.may_lead = True  # whether a configuration may run ahead of its partners
        self._least_step = _LEAST_STEP * runs
        self._first = min(look_up_to(_FIRST_STEP * runs / configs), _LATEST_FIRST_LOOK)
        held = _WHOLE * runs * min(knobs - 1, 4)
        self._held = held if held >= 2 * self._first else 0
        last = dict.fromkeys(Need, most) | {
            Need.DETAIL: _LAST_FOR_DETAILS,
            Need.FIGURE: max(min(look_up_to(_FIGURE * runs), _LAST_FOR_FIGURES), self._first),
            Need.GLANCE: self._first,
        }
        self.last = {need: min(look, most) for need, look in last.items()}

    def next(self, lengths: Lengths, wishes: Iterable[Wish], left: float) -> Lengths:
        """The next look for each wish, as far as the runs go. A small step is made longer."""
        keyed = [(need, key_of(first), key_of(second)) for need, first, second in wishes]
        step = _Step(dict(lengths), left)
        while self._advance(step, keyed) and step.cost < self._least_step:
            keyed = [wish for wish in keyed if wish[0] != Need.WHOLE]  # these change with each look
        return step.lengths

    def _advance(self, step: "_Step", wishes: Sequence[tuple[Need, str, str]]) -> bool:
        """By one look. False if nothing more can be paid for."""
        before, cost = defaultdict(int, step.lengths), step.cost
        partners: dict[str, list[int]] = defaultdict(list)
        most_pressing = max(Need)
        for need, runs, first, second in sorted(
            (need, min(before[a], before[b]), a, b) for need, a, b in wishes
        ):
            reserve = _RESERVE.get(need, 0) * step.left * (most_pressing < need)
            reserve = max(reserve, self._held * (need not in (Need.HEADLINE, Need.WHOLE)))
            partner = max(before[first], before[second]) * (
                need <= Need.ANSWER or need == Need.WHOLE
            )
            if any(step.add(n, reserve, first, second) for n in self._after(runs, need, partner)):
                most_pressing = min(most_pressing, need)
                partners[second] += [step.lengths[first]] * (need <= Need.BOUND)
        for key, others in partners.items():
            if len(others) >= _POPULAR and self.may_lead:
                ahead = LOOKS[LOOKS.index(min(others)) :][: _LEAD + 1][-1]
                reserve = max(_RESERVE[Need.BOUND] * step.left, self._held)
                step.add(min(ahead, self.last[Need.BOUND]), reserve, key)
        return step.cost > cost

    def _after(self, runs: int, need: Need, partner: int) -> list[int]:
        """The looks to try, the best first. A latecomer begins at a quarter of its partner's."""
        looks = [look for look in LOOKS if runs < look <= self.last[need]]
        early = [look for look in looks if look <= max(self._first, partner / 4)]
        return early[::-1] or looks[:1]


@dataclass
class _Step:
    lengths: Lengths
    left: float
    cost: int = 0

    def add(self, look: int, reserve: float, *keys: str) -> bool:
        """Bring these configurations up to a look, if that leaves the reserve."""
        missing = {key: look - self.lengths.get(key, 0) for key in keys}
        cost = sum(runs for runs in missing.values() if runs > 0)
        if is_paid := not cost or self.cost + cost <= self.left - reserve:
            self.lengths |= {key: look for key, runs in missing.items() if runs > 0}
            self.cost += cost
        return is_paid
