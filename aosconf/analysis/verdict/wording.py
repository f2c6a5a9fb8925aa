"""The verdict in plain words, which are the same in the terminal and in the report."""

from collections.abc import Iterator
from dataclasses import dataclass

from aosconf.analysis.formatting import count, number, p_equals, quoted
from aosconf.analysis.verdict import Verdict, advice, findings
from aosconf.analysis.verdict.comparison import (
    EQUIVALENT,
    FIRST,
    SECOND,
    UNDECIDED,
    Comparison,
    Gain,
)
from aosconf.analysis.verdict.findings import CONTROL, TUNE, Headline
from aosconf.analysis.verdict.questions import Question, answer_of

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
_DOUBTS = {
    findings.SMALL_BUDGET: "The budget is too small to search both sides, so no side is named.",
    findings.STATIC_UNSETTLED: "Independent static searches do not agree yet, so a longer one "
    "might close the gap.",
    findings.ONLINE_UNSETTLED: "Independent searches of the controllers do not agree yet, so a "
    "longer one might find a gain.",
    findings.OPEN_KNOBS: "A knob's controllers may yet gain more than the margin.",
    findings.FEW_TESTS: "Neither a gain nor that it is less than the margin is shown.",
}
_ADAPTATION = "Does adaptation beat random choice?"


@dataclass(frozen=True)
class Answer:
    question: str
    short: str
    reasons: list[str]  # a sentence or two each


def answers(verdict: Verdict) -> list[Answer]:
    """The planned questions that were tested, and which arm is best if the main one was not."""
    found = []
    if verdict.headline:
        short = _ANSWERS[verdict.headline.answer]
        found.append(Answer(MAIN_QUESTION, short, [*_study_reasons(verdict, verdict.headline)]))
    elif main := verdict.tune_or_control:
        found.append(Answer(MAIN_QUESTION, _short(main, main.here), [*_reasons(verdict, main)]))
    elif verdict.best_two is None or verdict.best_two.arms != _arms_of(verdict.adaptation):
        found.append(best_arm(verdict))
    if verdict.adaptive_knob and verdict.headline:  # the table of knobs answers it for each
        return found
    if other := verdict.adaptation:
        found.append(Answer(_ADAPTATION, _short(other, other.here), [*_reasons(verdict, other)]))
    elif verdict.adapts_nothing:
        reason = "The best online configuration learns nothing, so it is its own random baseline."
        found.append(Answer(_ADAPTATION, "No adaptive controller won", [reason]))
    return found


def over_default(verdict: Verdict) -> Answer | None:
    """What the recommended configuration gains over the one that the user began with."""
    if not (verdict.findings and (gain := verdict.findings.over_default)):
        return None
    size = amount(verdict, abs(gain.gain), verdict.findings.default_cost)
    short = f"It costs {size} {'less' if gain.gain >= 0 else 'more'}"
    reason = f"On {count(gain.runs, 'test run')} of each"
    reason += f", the 95% interval of the gain is {interval(gain)}." if gain.has_interval else "."
    return Answer("What does the recommendation gain over the defaults?", short, [reason])


def variation(verdict: Verdict) -> Iterator[str]:
    """How much whole tunings vary, for each arm that was tuned several times."""
    for arm, sample in verdict.evidence.samples.items():
        if verdict.study.arms["tuned"][arm] and (means := sample.means).size > 1:
            yield (
                f"The {means.size} tunings of {quoted(arm)} have test means from "
                f"{number(means.min())} to {number(means.max())}, with a standard deviation of "
                f"{number(means.std(ddof=1))}."
            )


def amount(verdict: Verdict, size: float, cost: float | None) -> str:
    """A difference in cost, and what it comes to beside a mean cost, where that means something."""
    objective, text = verdict.study.objective, number(size)
    if objective == "error":
        return f"{text} (a factor of {number(10 ** min(size, 300), 2)} in the error)"
    if objective in ("gap", "scaled", "targets", "ecdf_area", "targets_missed", "hypervolume"):
        return f"{text} ({number(100 * size, 2)} percentage points)"
    # A negative cost that is not a negated value, such as a logarithm, has no natural zero.
    if cost and (cost > 0 or verdict.study.campaigns[0].maximized):
        return f"{text} ({number(100 * size / abs(cost), 2)}%)"
    return text


def best_arm(verdict: Verdict) -> Answer:
    question = "Which arm is best?"
    if (best_two := verdict.best_two) is None:
        if not any(campaign.has_test_instances for campaign in verdict.study.campaigns):
            reason = (
                "The scenario has no test instances, so the winner's cost on others is unknown."
            )
            return Answer(question, "Nothing was tested", [reason])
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
    size, cost = verdict.rule.margin, verdict.static_cost
    margin = f"The margin, the smallest gain that matters, is {amount(verdict, size, cost)}"
    if verdict.study.margin is not None:
        return f"{text} {margin}, as the scenario says."
    if size > 2e-9 * abs(cost or 0) and size > 1e-300:
        return f"{text} {margin}: with that gain, a configuration wins about 6 runs in 10."
    return (
        f"{text} The runs show no variation, so any difference is taken to matter, unless the "
        "scenario sets a margin."
    )


def interval(gain: Gain) -> str:
    return f"{number(gain.low)} to {number(gain.high)}"


def source(verdict: Verdict) -> str:
    """What an independent problem is called."""
    return _SOURCES.get(verdict.study.family or "", "instance")


def _study_reasons(verdict: Verdict, headline: Headline) -> Iterator[str]:
    here, runs = headline.here, count(verdict.study.campaigns[0].runs, "run")
    if headline.answer == TUNE:
        yield f"No worthwhile gain from control was found in {runs}."
    if here.runs:
        size = amount(verdict, abs(here.gain), verdict.static_cost)
        bounds = f"the gain is {interval(here)}" + f"; {p_equals(here.p)}" * (
            headline.answer == CONTROL
        )
        yield (
            f"{_scope(verdict)}, the best controlled configuration costs {size} "
            f"{'less' if here.gain >= 0 else 'more'} than the best static one."
            + f" With 95% confidence at each end, {bounds}."
            * here.has_interval
        )
    if headline.doubt:
        yield _DOUBTS[headline.doubt]
    elif beyond := headline.beyond:
        short = _ANSWERS[answer_of(beyond, (CONTROL, TUNE))].lower()
        yield f"On other {source(verdict)}s like these: {short} (the gain is {interval(beyond)})."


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
        yield "This compares two configurations, and another tuning may find better or worse ones."
    if here.outcome in (FIRST, SECOND):
        better, worse = question.ranked(here)
        if verdict.recommended == worse and not verdict.headline:
            yield (
                f"The recommended configuration is from {quoted(worse)} all the same, since one of "
                f"its configurations did best in training. That of {quoted(better)} is safer."
            )
    if 0 in question.tunings and any(question.tunings):
        yield f"Only {quoted(question.arms[not question.tunings[0]])} was tuned."
    if question.answer == UNDECIDED and not verdict.headline:
        yield advice.for_arms(verdict, question)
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
    if not len((evidence := verdict.evidence).runs):
        return "On the test instances"
    has_instances = evidence.runs["instance"].nunique() > len(evidence.problems)
    fresh = "with new instances and seeds" if has_instances else "with new seeds"
    if verdict.headline and evidence.runs.groupby("arm").size().max() < 2 * len(evidence.problems):
        return "On the test instances, with new seeds"  # the arms' tests may not have reached all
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
        is_bounded = question.answer_of(comparison) == TUNE
        text += ", so control gains less than the margin" if is_bounded else ", which may be chance"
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
