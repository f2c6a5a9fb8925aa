"""A campaign's verdict in short: as JSON for summary.json, and as lines for the terminal."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.formatting import MISSING, digits_to_tell_apart, number
from aosconf.analysis.study import study
from aosconf.analysis.verdict import Verdict, knob_table, wording
from aosconf.analysis.verdict.comparison import Comparison
from aosconf.analysis.verdict.knobs import Knob
from aosconf.analysis.verdict.questions import Question

Json = dict[str, Any]

_WIDTH = 100


def digest(campaign: Campaign) -> Json:
    """The `verdict`, and the statistics of each of the `arms`. docs/verdict.md lists the fields."""
    verdict = Verdict(study([campaign]))
    questions = {"tune_or_control": verdict.tune_or_control, "adaptation": verdict.adaptation}
    arm, configs = verdict.recommended, verdict.study.arms["config"]
    return {
        "verdict": {
            **{name: question and question.answer for name, question in questions.items()},
            "knobs": {knob.name: _knob(knob) for knob in verdict.knobs},
            "recommended": None if arm is None else configs[arm],
            "recommended_arm": arm,
            "winner": verdict.winner,
            "margin": verdict.rule.margin,
            "extensions": campaign.extensions,
            "questions": {name: _question(q) for name, q in questions.items() if q},
            "cautions": verdict.study.cautions,
        },
        "arms": {name: _arm(verdict, name) for name in configs.index},
    }


def terminal_lines(campaign: Campaign) -> list[str]:
    """The ranking, the answers and the table of knobs."""
    verdict = Verdict(study([campaign]))
    paragraphs = [_ranking(verdict), _wrapped(wording.units(verdict))]
    paragraphs += [_wrapped(caution) for caution in verdict.study.cautions]
    for answer in wording.answers(verdict):
        reasons = [line for reason in answer.reasons for line in _wrapped(reason, "  ")]
        paragraphs.append([f"{answer.question} {answer.short}.", *reasons])
    paragraphs += [_wrapped(note) for note in knob_table.notes(verdict)]
    paragraphs.append(_knobs(verdict))
    return [line for lines in paragraphs if lines for line in ("", *lines)][1:]


def _arm(verdict: Verdict, arm: str) -> Json:
    """If no instance counts, because every run failed, the mean is that of the recorded costs."""
    runs = verdict.study.campaigns[0].test_runs
    mean = verdict.means.get(arm, runs["cost"][runs["arm"] == arm].astype(float).mean())
    fields = {
        "test_mean": _finite(mean),
        "failed_test_runs": int(verdict.study.arms["failed"][arm]),
    }
    if len(verdict.targets_reached):
        fields["targets_reached"] = _finite(verdict.targets_reached.get(arm, math.nan))
    return fields


def _question(question: Question) -> Json:
    scopes = {"these_problems": question.here, "problems_like_these": question.beyond}
    return {
        "arms": list(question.arms),
        "tunings": list(question.tunings),
        "compares": "approaches" if question.compares_approaches else "configurations",
        **{name: c and {"answer": question.answer_of(c), **_gain(c)} for name, c in scopes.items()},
        "extend_to": question.extension and asdict(question.extension),
    }


def _knob(knob: Knob) -> Json:
    return {
        "answer": knob.answer,
        "value": knob.value,
        "controller": knob.controller,
        "adaptation": knob.adaptation_answer,
        "values": knob.values,
        "value_matters": knob.matters,
        "poor_value": knob.poor_value and _gain(knob.poor_value),
        "controllers": {name: _gain(comparison) for name, comparison in knob.gains.items()},
        "failed_runs": sum(knob.failed.values()),
        "extend_to": knob.extension and asdict(knob.extension),
    }


def _gain(comparison: Comparison) -> Json:
    return {name: _finite(getattr(comparison, name)) for name in ("gain", "low", "high", "p")}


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
    if arms["failed"].any():
        columns["failed"] = [f"{arm.failed} of {arm.test_runs}" for arm in arms.itertuples()]
    return [*_table([list(columns), *zip(*columns.values(), strict=True)], left=1)]


def _knobs(verdict: Verdict) -> list[str]:
    if not verdict.knobs:
        return []
    rows = [[name.lower() for name in knob_table.HEADER]]
    for *first, gain, adaptation in map(knob_table.row, verdict.knobs):
        with_interval = f"{gain.text} ({gain.detail})" if gain.detail else gain.text
        rows.append([*(entry.text for entry in first), with_interval, adaptation.text])
    columns = [column for column in zip(*rows, strict=True) if set(column[1:]) != {MISSING}]
    return [*_table(list(zip(*columns, strict=True)), left=len(columns))]


def _table(rows: Sequence[Sequence[str]], left: int) -> Iterator[str]:
    """So many of the first columns are aligned left, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = "<" * left + ">" * (len(widths) - left)
    for row in rows:
        cells = zip(row, aligns, widths, strict=True)
        yield "  ".join(f"{text:{align}{width}}" for text, align, width in cells).rstrip()


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
