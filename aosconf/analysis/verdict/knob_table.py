"""The table of knobs and its notes, which are the same in the terminal and in the report."""

from collections.abc import Iterator
from typing import NamedTuple

from aosconf.analysis.campaign import STATIC, WORST
from aosconf.analysis.formatting import MISSING, count, listed, number, setting
from aosconf.analysis.verdict import Verdict
from aosconf.analysis.verdict.comparison import UNDECIDED, Comparison
from aosconf.analysis.verdict.knobs import Knob
from aosconf.analysis.verdict.wording import interval, settled_by

HEADER = [
    *("Knob", "Answer", "Best fixed value", "A poor value loses"),
    *("Best controller", "It gains", "Adaptation"),
]
_NAMES = {STATIC: "the best fixed value", WORST: "a poor fixed value"}


class Entry(NamedTuple):
    text: str
    detail: str = ""


def row(knob: Knob) -> list[Entry]:
    return [
        Entry(knob.name),
        Entry(knob.answer),
        Entry(MISSING if knob.value is None else setting(knob.value), _other_values(knob)),
        gain(knob.poor_value),
        Entry(knob.controller or MISSING),
        gain(knob.gains.get(knob.controller or "")),
        Entry(knob.adaptation_answer or MISSING),
    ]


def gain(comparison: Comparison | None) -> Entry:
    if comparison is None:
        return Entry(MISSING)
    return Entry(number(comparison.gain), interval(comparison) * comparison.has_interval)


def name_of(alternative: str) -> str:
    return _NAMES.get(alternative, alternative)


def notes(verdict: Verdict) -> Iterator[str]:
    """What is open and what would settle it, and which runs failed."""
    if verdict.knobs and all(len(knob.values) <= 1 for knob in verdict.knobs):
        yield "With one tuning of each alternative, the answers for knobs include the tuner's luck."
    for knob in verdict.knobs:
        if knob.answer == UNDECIDED:
            advice = settled_by(knob.extension, knob.open_tests, verdict.test_runs)
            yield f"{knob.name}: {_what_is_open(knob)}. {advice}"
        if knob.failed:
            each = [f"{count(n, 'run')} of {name_of(name)}" for name, n in knob.failed.items()]
            yield f"{knob.name}: {listed(each)} failed."


def _what_is_open(knob: Knob) -> str:
    if knob.matters:
        return "its value matters, but whether control beats the best one is open"
    if not knob.open_controllers:
        return "whether its value matters is open"
    return "whether control beats the best fixed value is open"


def _other_values(knob: Knob) -> str:
    """How far the repeats agree."""
    if len(knob.values) < 2:
        return ""
    if knob.is_numeric and min(knob.values) < max(knob.values):
        return f"{setting(min(knob.values))} to {setting(max(knob.values))}"
    return f"in {knob.values.count(knob.value)} of {len(knob.values)}"
