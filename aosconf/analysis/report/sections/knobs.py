"""The answer for each knob, and the ranking of its controllers."""

from collections.abc import Iterator

import pandas as pd

from aosconf.analysis.campaign import WORST
from aosconf.analysis.formatting import MISSING, number, probability, quoted
from aosconf.analysis.report import drawing, intervals
from aosconf.analysis.report.blocks import Block, Cell, Chart, Context, Row, Table
from aosconf.analysis.verdict import Verdict, knob_table
from aosconf.analysis.verdict.findings import KnobFinding

_MOST_DRAWN = 8  # knobs
_ANSWERS = (
    "Control: a controller beats the best fixed value. Tune: control gains less than the margin of "
    "{margin}. Irrelevant: a poor value loses less than that too. The level is the simplest way "
    "that is as good as the best: a fixed value, a mixture, a schedule, feedback or a policy. "
    "Gains and losses are in cost, against the best fixed value, with intervals in small print."
)


def answers(context: Context) -> Iterator[Block]:
    """The table for the top of the report."""
    for suffix, of, verdict in _studied(context):
        yield _answers_table(f"knobs{suffix}", f"The answer for each knob{of}", verdict)
        yield from knob_table.notes(verdict)


def blocks(context: Context) -> Iterator[Block]:
    if studied := [
        s for s in _studied(context) if any(k.gains or k.poor_value for k in s[2].knobs)
    ]:
        yield (
            "The ways of setting each knob raced on the training instances, with the other knobs "
            "held alike. Each was then tested until its question was settled, so a hopeless "
            "controller has few runs, and one that dropped out early was not tuned."
        )
    for suffix, of, verdict in studied:
        yield _chart(f"knobs{suffix}", f"Gain over the best fixed value{of}", verdict)
        yield _gains_table(f"controllers{suffix}", f"Every controller{of}", verdict.knobs)


def _studied(context: Context) -> list[tuple[str, str, Verdict]]:
    """The campaigns that have knobs, each with an ending for its files' names and its titles."""
    several = len(context.study.campaigns) > 1
    return [
        (f"-{place}" * several, f" of {quoted(verdict.study.campaigns[0].name)}" * several, verdict)
        for place, verdict in enumerate(context.verdict.of_each_campaign, 1)
        if verdict.knobs
    ]


def _answers_table(name: str, title: str, verdict: Verdict) -> Table:
    rows, data = [], []
    for knob in verdict.knobs:
        cells = [Cell(entry.text, note=entry.detail) for entry in knob_table.row(knob)]
        rows.append([Cell(knob.name, bold=True), Cell(knob.answer, badge=knob.answer), *cells[2:]])
        best = knob.gains.get(knob.controller or "")
        data.append(
            {"knob": knob.name, "answer": knob.answer, "value": knob.value}
            | {"poor_value_loses": knob.poor_value and knob.poor_value.gain}
            | {"controller": knob.controller}
            | {field: best and getattr(best, field) for field in ("gain", "low", "high", "p")}
            | {"adaptation": knob.adaptation_answer, "level": knob.level}
        )
    header, caption = knob_table.HEADER, _ANSWERS.format(margin=number(verdict.rule.margin))
    return Table(name, title, caption, pd.DataFrame(data), header, rows, len(header), is_key=True)


def _chart(name: str, title: str, verdict: Verdict) -> Chart:
    knobs = verdict.knobs[:_MOST_DRAWN]
    groups = {}
    for knob in knobs:
        rows = [
            intervals.Row.of(
                controller, gain, intervals.DECIDED if controller == knob.controller else None
            )
            for controller, gain in knob.gains.items()
        ]
        if knob.poor_value:
            rows.append(intervals.Row.of(knob_table.name_of(WORST), knob.poor_value).negated())
        groups[f"{drawing.label(knob.name)}: {knob.answer}"] = rows
    figure = intervals.draw(groups, "gain in cost (further right is better)", verdict.rule.margin)
    caption = (
        "Zero is the best fixed value, and the grey band is the margin. The coloured point is the "
        "best controller. Each end of a controller's bar holds with 95% confidence. An arrow is a "
        "point beyond the axis."
    )
    caption += f" The first {len(knobs)} knobs." * (len(knobs) < len(verdict.knobs))
    return Chart(name, title, caption, figure)


def _gains_table(name: str, title: str, knobs: list[KnobFinding]) -> Table:
    rows: list[Row] = []
    data = []
    for knob in knobs:
        for place, (controller, found) in enumerate(knob.gains.items()):
            failed, gain = knob.failed.get(controller, 0), knob_table.gain(found)
            runs = found.runs
            data.append(
                (knob.name, controller, found.gain, found.low, found.high, found.p, runs, failed)
            )
            rows.append(
                [
                    *(knob.name * (place == 0), controller),
                    *(Cell(gain.text, bold=controller == knob.controller), gain.detail or MISSING),
                    *(probability(found.p), number(runs), number(failed) if failed else MISSING),
                ]
            )
    return Table(
        name,
        title,
        "The gain is over the best fixed value, and the best controller's is bold. Tests are "
        "one-sided, in the direction found, and not corrected for the number of controllers.",
        pd.DataFrame(
            data, columns=["knob", "controller", "gain", "low", "high", "p", "runs", "failed"]
        ),
        ["Knob", "Controller", "Gain", "Interval", "p", "Runs", "Failed"],
        rows,
        labels=2,
        folded=True,
    )
