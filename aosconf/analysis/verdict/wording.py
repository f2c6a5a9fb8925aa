"""The verdict in plain words, which are the same in the terminal and in the report."""

from collections.abc import Iterator
from dataclasses import dataclass

from aosconf.analysis.formatting import count, number, p_equals, quoted
from aosconf.analysis.verdict import Verdict
from aosconf.analysis.verdict.comparison import (
    EQUIVALENT,
    FEWEST_RUNS,
    FIRST,
    SECOND,
    UNDECIDED,
    Comparison,
)
from aosconf.analysis.verdict.margin import SHARE_OF_DEVIATION
from aosconf.analysis.verdict.outlook import Extension
from aosconf.analysis.verdict.questions import Question

MAIN_QUESTION = "Tune offline, or control online?"

_SOURCES = {"bbob": "function", "cec2005": "function", "fap": "network"}
_ANSWERS = {
    "control": "Control online",
    "tune": "Tune offline",
    "helps": "Yes, adaptation helps",
    "hurts": "No, random choice is better",
    EQUIVALENT: "They are equivalent",
    UNDECIDED: "Undecided",
}


@dataclass(frozen=True)
class Answer:
    question: str
    short: str
    reasons: list[str]  # a sentence or two each


def answers(verdict: Verdict) -> list[Answer]:
    """The planned questions that were tested, and which arm is best if the main one was not."""
    found = []
    if main := verdict.tune_or_control:
        found.append(Answer(MAIN_QUESTION, _short(main, main.here), [*_reasons(verdict, main)]))
    elif verdict.best_two is None or verdict.best_two.arms != _arms_of(verdict.adaptation):
        found.append(best_arm(verdict))
    if other := verdict.adaptation:
        question = "Does adaptation beat random choice?"
        found.append(Answer(question, _short(other, other.here), [*_reasons(verdict, other)]))
    return found


def best_arm(verdict: Verdict) -> Answer:
    question = "Which arm is best?"
    if (best_two := verdict.best_two) is None:
        reason = "There is no problem on which every arm has been tested."
        if len(verdict.means):
            reason = f"{quoted(*verdict.means.index)} is the only arm with results."
        return Answer(question, "No verdict", [reason])
    reasons = list(_reasons(verdict, best_two))
    if verdict.winner is not None:
        return Answer(question, f"{quoted(verdict.winner)} wins", reasons)
    if best_two.answer == EQUIVALENT:
        return Answer(question, f"{quoted(*best_two.arms)} are equivalent", reasons)
    if best_two.answer != UNDECIDED:
        reasons.append("It is not shown to beat every other arm.")
    return Answer(question, "Undecided", reasons)


def units(verdict: Verdict) -> str:
    """What cost is, and what the margin is."""
    text = f"Cost is {verdict.study.measure}; lower is better."
    if len(verdict.means) < 2 and not verdict.knobs:
        return text
    margin = f"The margin, the smallest difference that matters, is {number(verdict.rule.margin)}"
    if verdict.study.margin is not None:
        return f"{text} {margin}, as the scenario says."
    if verdict.rule.margin == SHARE_OF_DEVIATION * verdict.deviation:
        return f"{text} {margin}: a quarter of the standard deviation between runs on one problem."
    return (
        f"{text} The best arm's runs show no variation, so any difference is taken to matter, "
        "unless the scenario sets a margin."
    )


def interval(comparison: Comparison) -> str:
    return f"{number(comparison.low)} to {number(comparison.high)}"


def settled_by(extension: Extension | None, open_tests: list[Comparison], test_runs: int) -> str:
    """What to do about comparisons that are undecided."""
    if not open_tests or not all(test.has_interval for test in open_tests):
        return f"Raise test_runs: a claim needs at least {FEWEST_RUNS} runs of each side."
    differences = [test.difference for test in open_tests]
    is_the_tuners = any(found.tuning > 0.5 for found in differences)
    if extension is None:
        remedy = "more trials, which make tunings agree," if is_the_tuners else "more instances"
        return f"More repeats or seeds are unlikely to settle it; {remedy} or a wider margin may."
    repeats = max(found.repeats for found in differences)
    keys = [f"repeats = {extension.repeats}"] * (extension.repeats > repeats)
    keys += [f"test_runs = {extension.test_runs}"] * (extension.test_runs > test_runs)
    text = f"Extending the campaign to {' and '.join(keys)} would probably settle it."
    return text + " The tunings differ much, so more trials may help too." * is_the_tuners


def source(verdict: Verdict) -> str:
    """What an independent problem is called."""
    return _SOURCES.get(verdict.study.family or "", "instance")


def _arms_of(question: Question | None) -> tuple[str, str] | None:
    return question.arms if question else None


def _short(question: Question, comparison: Comparison) -> str:
    answer = question.answer_of(comparison)
    if answer in _ANSWERS:
        return _ANSWERS[answer]
    return f"{quoted(question.ranked(comparison)[0])} is better"


def _reasons(verdict: Verdict, question: Question) -> Iterator[str]:
    here = question.here
    yield f"{_scope(verdict)}, {_compared(question, here)}"
    if 1 in question.tunings:
        yield (
            "With one tuning, this compares two configurations and not two approaches: another "
            "seed may find better or worse ones. Set repeats = 5 to compare the approaches."
        )
    if here.outcome in (FIRST, SECOND):
        better, worse = question.ranked(here)
        if verdict.recommended == worse:
            yield (
                f"The recommended configuration is from {quoted(worse)} all the same, since one of "
                f"its configurations did best in training. That of {quoted(better)} is safer."
            )
    if 0 in question.tunings and any(question.tunings):
        yield f"Only {quoted(question.arms[not question.tunings[0]])} was tuned."
    if here.outcome == UNDECIDED:
        yield settled_by(question.extension, [here], verdict.test_runs)
    sources = verdict.evidence.sources
    if beyond := question.beyond:
        short = _short(question, beyond)
        yield (
            f"On other {source(verdict)}s like these: {short[0].lower()}{short[1:]} "
            f"({_lead(question, beyond)})."
        )
    elif sources > 1:
        yield f"{count(sources, source(verdict))} are too few to say anything about others."


def _scope(verdict: Verdict) -> str:
    evidence = verdict.evidence
    has_instances = evidence.runs["instance"].nunique() > len(evidence.problems)
    fresh = "with new instances and seeds" if has_instances else "with new seeds"
    if evidence.sources == 1:
        return f"On this problem, {fresh}"
    return f"On these {count(evidence.sources, source(verdict))}, {fresh}"


def _compared(question: Question, comparison: Comparison) -> str:
    if comparison.outcome == EQUIVALENT:
        bound = max(comparison.at_most, -comparison.at_least)
        if not bound:
            return f"{quoted(*question.arms)} have the same costs."
        return (
            f"the mean costs of {quoted(*question.arms)} differ by at most {number(bound)} with "
            f"95% confidence, which is less than the margin of {number(comparison.rule.margin)}."
        )
    better, worse = question.ranked(comparison)
    text = f"{quoted(better)} costs {number(abs(comparison.gain))} less than {quoted(worse)}"
    if comparison.outcome == UNDECIDED:
        text += ", which may be chance"
    if not comparison.has_interval:
        return f"{text}."
    return f"{text} ({_interval_of_lead(comparison)}; {p_equals(comparison.p)})."


def _lead(question: Question, comparison: Comparison) -> str:
    leader = quoted(question.ranked(comparison)[0])
    return f"{leader} leads by {number(abs(comparison.gain))}, {_interval_of_lead(comparison)}"


def _interval_of_lead(comparison: Comparison) -> str:
    sign = 1 if comparison.gain >= 0 else -1
    low, high = sorted((sign * comparison.low, sign * comparison.high))
    return f"95% interval {number(low)} to {number(high)}"
