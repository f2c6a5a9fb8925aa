"""The table of knobs and its notes, which are the same in the terminal and in the report."""

from collections.abc import Iterator
from typing import NamedTuple

from aosconf.analysis.campaign import STATIC, WORST
from aosconf.analysis.formatting import MISSING, count, listed, number, setting
from aosconf.analysis.verdict import Verdict, findings
from aosconf.analysis.verdict.comparison import Gain
from aosconf.analysis.verdict.findings import CONTROL, KnobFinding
from aosconf.analysis.verdict.wording import interval

HEADER = [
    *("Knob", "Answer", "Level", "Best fixed value", "Best controller"),
    *("It gains", "Against random", "A poor value loses"),
]
_NAMES = {STATIC: "the best fixed value", WORST: "a poor fixed value"}
_DOUBTS = {
    findings.SMALL_BUDGET: "the budget is too small to try every way of setting it",
    findings.FEW_TESTS: "whether control beats the best fixed value is open",
    findings.UNCONFIRMED: "settled alone, but not confirmed together with the other knobs",
}


class Entry(NamedTuple):
    text: str
    detail: str = ""


def row(knob: KnobFinding) -> list[Entry]:
    return [
        Entry(knob.name),
        Entry(knob.answer),
        Entry(knob.level or MISSING),
        Entry(MISSING if knob.value is None else setting(knob.value)),
        Entry(knob.controller or MISSING),
        gain(knob.gains.get(knob.controller or "")),
        Entry(knob.adaptation_answer or MISSING),
        gain(knob.poor_value),
    ]


def gain(found: Gain | None) -> Entry:
    if found is None:
        return Entry(MISSING)
    return Entry(number(found.gain), interval(found) * found.has_interval)


def name_of(alternative: str) -> str:
    return _NAMES.get(alternative, alternative)


def notes(verdict: Verdict) -> Iterator[str]:
    """What is open, and which runs failed."""
    for doubt, text in _DOUBTS.items():
        if names := [knob.name for knob in verdict.knobs if knob.doubt == doubt]:
            yield f"{listed(names)}: {text}."
    for knob in verdict.knobs:
        if knob.simpler:
            yield f"{knob.name}: a simpler controller may do as well ({listed(knob.simpler)})."
        if knob.not_ruled_out and knob.answer != CONTROL and not knob.doubt:
            rivals = listed(knob.not_ruled_out)
            yield f"{knob.name}: a gain of the margin is not ruled out for {rivals}."
        if knob.failed:
            each = [f"{count(n, 'run')} of {name_of(name)}" for name, n in knob.failed.items()]
            yield f"{knob.name}: {listed(each)} failed."
