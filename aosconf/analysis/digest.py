"""A campaign's verdict in short: as JSON for summary.json, and as lines for the terminal."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.failures import SECONDS
from aosconf.analysis.formatting import MISSING, digits_to_tell_apart, number
from aosconf.analysis.study import study
from aosconf.analysis.verdict import Verdict, advice, knob_table, wording
from aosconf.analysis.verdict.comparison import UNDECIDED, Gain
from aosconf.analysis.verdict.findings import CONTROL, TUNE, Headline, KnobFinding
from aosconf.analysis.verdict.questions import Question, answer_of

Json = dict[str, Any]

_WIDTH = 100


def digest(campaign: Campaign) -> Json:
    """The `verdict`, and the statistics of each of the `arms`. docs/verdict.md lists the fields."""
    verdict = Verdict(study([campaign]))
    questions = {"tune_or_control": _main(verdict), "adaptation": _adaptation(verdict)}
    arm, configs = verdict.recommended, verdict.study.arms["config"]
    return {
        "verdict": {
            **{name: q and q["these_problems"]["answer"] for name, q in questions.items()},
            "knobs": {knob.name: _knob(verdict, knob) for knob in verdict.knobs},
            "recommended": None if arm is None else configs[arm],
            "recommended_arm": arm,
            "winner": verdict.winner,
            "margin": verdict.rule.margin,
            "extensions": campaign.extensions,
            "questions": {name: question for name, question in questions.items() if question},
            "cautions": verdict.study.cautions,
        },
        "arms": {name: _arm(verdict, name) for name in configs.index},
    }


def terminal_lines(campaign: Campaign) -> list[str]:
    """The answers, the table of knobs, and the ranking of the arms."""
    verdict = Verdict(study([campaign]))
    answers = [
        [f"{answer.question} {answer.short}.", *_wrapped(answer.reasons, "  ")]
        for answer in filter(None, [*wording.answers(verdict), wording.over_default(verdict)])
    ]
    paragraphs = [
        answers[0],
        _knobs(verdict),
        _wrapped(knob_table.notes(verdict)),
        _wrapped(filter(None, [advice.for_study(verdict)])),
        *answers[1:],
        _ranking(verdict),
        _wrapped(wording.variation(verdict)),
        _wrapped([wording.units(verdict)] * campaign.has_test_instances),
        *(_wrapped([caution]) for caution in verdict.study.cautions),
    ]
    return [line for lines in paragraphs if lines for line in ("", *lines)][1:]


def _arm(verdict: Verdict, arm: str) -> Json:
    """If no instance counts, because every run failed, the mean is that of the recorded costs."""
    runs = verdict.study.campaigns[0].test_runs
    mean = verdict.means.get(arm, runs["cost"][runs["arm"] == arm].astype(float).mean())
    fields = {
        "test_mean": _finite(mean),
        "failed_test_runs": int(verdict.study.arms["failed"][arm]),
    }
    if verdict.study.objective == SECONDS:
        fields["timed_out_test_runs"] = int(verdict.study.arms["timed_out"][arm])
    if (sample := verdict.evidence.samples.get(arm)) and sample.means.size > 1:
        fields["tuning_deviation"] = _finite(sample.means.std(ddof=1))
    if len(verdict.targets_reached):
        fields["targets_reached"] = _finite(verdict.targets_reached.get(arm, math.nan))
    return fields


def _main(verdict: Verdict) -> Json | None:
    """The study's answer, or else that of the arms."""
    of_arms = _question(verdict.tune_or_control) if verdict.tune_or_control else None
    return _headline(verdict, verdict.headline, of_arms) if verdict.headline else of_arms


def _headline(verdict: Verdict, headline: Headline, of_arms: Json | None) -> Json:
    beyond = headline.beyond
    answer = beyond and (UNDECIDED if headline.doubt else answer_of(beyond, (CONTROL, TUNE)))
    return (of_arms or {"arms": [], "tunings": []}) | {
        "compares": "approaches",
        "configs": [headline.controlled, headline.static],
        "these_problems": {"answer": headline.answer, **_gain(headline.here)},
        "problems_like_these": beyond and {"answer": answer, **_gain(beyond)},
        "doubt": headline.doubt or None,
        "extend_to": _extend_to(verdict, headline.doubt),
    }


def _adaptation(verdict: Verdict) -> Json | None:
    """For one knob, if the knobs were studied."""
    of_arms = _question(verdict.adaptation) if verdict.adaptation else None
    if not (verdict.headline and (knob := verdict.adaptive_knob) and knob.adaptation):
        return of_arms
    return (of_arms or {"arms": [], "tunings": []}) | {
        "compares": "configurations",
        "knob": knob.name,
        "these_problems": {"answer": knob.adaptation_answer, **_gain(knob.adaptation)},
        "problems_like_these": None,
        "extend_to": None,
    }


def _question(question: Question) -> Json:
    scopes = {"these_problems": question.here, "problems_like_these": question.beyond}
    return {
        "arms": list(question.arms),
        "tunings": list(question.tunings),
        "compares": "approaches" if question.compares_approaches else "configurations",
        **{name: c and {"answer": question.answer_of(c), **_gain(c)} for name, c in scopes.items()},
        "extend_to": question.extension and asdict(question.extension),
    }


def _knob(verdict: Verdict, knob: KnobFinding) -> Json:
    return {
        "answer": knob.answer,
        "level": knob.level,
        "value": knob.value,
        "controller": knob.controller,
        "not_ruled_out": knob.not_ruled_out,
        "adaptation": knob.adaptation_answer,
        "values": knob.values,
        "value_matters": knob.matters,
        "poor_value": knob.poor_value and _gain(knob.poor_value),
        "controllers": {name: _gain(gain) for name, gain in knob.gains.items()},
        "failed_runs": sum(knob.failed.values()),
        "doubt": knob.doubt or None,
        "extend_to": _extend_to(verdict, knob.doubt),
    }


def _extend_to(verdict: Verdict, doubt: str) -> Json | None:
    """A campaign without a budget can also be extended by its test runs."""
    if not (doubt and verdict.findings and verdict.findings.advised_runs):
        return None
    sizes = {
        "repeats": int(verdict.study.arms["repeats"].max()),
        "test_runs": 2 * verdict.test_runs,
    }
    return {"total_runs": verdict.findings.advised_runs} | sizes


def _gain(gain: Gain) -> Json:
    return {name: _finite(getattr(gain, name)) for name in ("gain", "low", "high", "p")}


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _ranking(verdict: Verdict) -> list[str]:
    if verdict.means.empty:
        return []
    arms, digits = verdict.study.arms.loc[verdict.means.index], digits_to_tell_apart(verdict.means)
    objective = verdict.study.campaigns[0].objective
    columns = {"arm": list(arms.index), "trials": list(map(str, arms["trials"]))}
    if (arms["repeats"] > 1).any():
        columns["tunings"] = [str(verdict.evidence.tunings(arm)) for arm in arms.index]
    columns[f"test mean ({objective})"] = [number(mean, digits) for mean in verdict.means]
    if len(shares := verdict.targets_reached):
        columns["targets reached"] = [f"{shares[arm]:.1%}" for arm in arms.index]
    for name in ("timed_out", "failed"):
        if arms[name].any():
            pairs = zip(arms[name], arms["test_runs"], strict=True)
            columns[name.replace("_", " ")] = [f"{some} of {runs}" for some, runs in pairs]
    return [*_table([list(columns), *zip(*columns.values(), strict=True)], left=1)]


def _knobs(verdict: Verdict) -> list[str]:
    if not verdict.knobs:
        return []
    rows = [[name.lower() for name in knob_table.HEADER]]
    for entries in map(knob_table.row, verdict.knobs):
        rows.append([entry.text for entry in entries])
    columns = [column for column in zip(*rows, strict=True) if set(column[1:]) != {MISSING}]
    return [*_table(list(zip(*columns, strict=True)), left=len(columns))]


def _table(rows: Sequence[Sequence[str]], left: int) -> Iterator[str]:
    """So many of the first columns are aligned left, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = "<" * left + ">" * (len(widths) - left)
    for row in rows:
        cells = zip(row, aligns, widths, strict=True)
        yield "  ".join(f"{text:{align}{width}}" for text, align, width in cells).rstrip()


def _wrapped(texts: Iterable[str], indent: str = "") -> list[str]:
    """A text's later lines are commands, which stay whole."""
    lines = []
    for sentence, *commands in map(str.splitlines, texts):
        lines += textwrap.wrap(
            sentence,
            _WIDTH,
            initial_indent=indent,
            subsequent_indent=indent,
            break_on_hyphens=False,
        )
        lines += [f"{indent}  {command}" for command in commands]
    return lines
