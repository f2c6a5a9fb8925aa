"""Where each side of the main question wins: on which problems, and within which budgets."""

from collections.abc import Iterator

import pandas as pd

from aosconf.analysis.formatting import MISSING, count, listed, number, probability, quoted
from aosconf.analysis.report import drawing, intervals
from aosconf.analysis.report.blocks import Block, Chart, Context, Table
from aosconf.analysis.verdict import breakdown, wording
from aosconf.analysis.verdict.comparison import FIRST, SECOND, Comparison
from aosconf.analysis.verdict.questions import Question

Parts = dict[str, Comparison]

_MOST_DRAWN = 30  # problems
_NEITHER = "neither side is shown to be better anywhere"


def blocks(context: Context) -> Iterator[Block]:
    verdict = context.verdict
    if (question := verdict.tune_or_control or verdict.best_two) is None:
        return
    groups = breakdown.by_group(verdict.evidence, question)
    problems = breakdown.by_problem(verdict.evidence, question)
    budgets = breakdown.by_budget(verdict.evidence, question)
    families = {
        "group": groups,
        "dimension": breakdown.by_dimension(verdict.evidence, question),
        "familiarity": breakdown.by_familiarity(verdict.evidence, question),
        "problem": problems,
        "budget": budgets,
    }
    families = {
        name: parts
        for name, parts in families.items()
        if any(part.has_interval for part in parts.values()) or (parts and name == "problem")
    }
    if not families:
        return
    words = {name: f"By {name}" for name in families} | {"group": "By group of functions"}
    leads = {n: _leads(question, p, "at" if n == "budget" else "on") for n, p in families.items()}
    if any(leads.values()):
        yield from (f"{words[name]}: {text or _NEITHER}." for name, text in leads.items())
    else:
        yield f"Broken down by {listed(list(families))}, {_NEITHER}."
    if problems:
        yield _problems_chart(context, question, groups, problems)
    is_in_cost = bool(breakdown.stated_budgets(verdict.evidence))
    if "budget" in families:
        caption = f"The difference in {breakdown.budget_measure(verdict.evidence)}"
        if not is_in_cost:
            caption += ", had the runs been stopped early. The arms were tuned for the whole budget"
        axis = _axis(question, "difference in cost" if is_in_cost else "percentage points")
        figure = intervals.draw({"": _rows(context, question, budgets)}, axis)
        yield Chart("by-budget", "The difference by budget", f"{caption}.", figure)
    yield _table(question, families, is_in_cost)


def _better(question: Question, comparison: Comparison) -> str | None:
    return dict(zip((FIRST, SECOND), question.arms, strict=True)).get(comparison.outcome)


def _leads(question: Question, parts: Parts, preposition: str) -> str:
    if not any(part.has_interval for part in parts.values()):
        ahead = sum(part.gain > 0 for part in parts.values())
        return (
            f"{quoted(question.arms[0])} is ahead on {ahead} of {count(len(parts), 'problem')}, "
            "but each has too few runs for a test of its own"
        )
    won = {
        arm: [n for n, c in parts.items() if _better(question, c) == arm] for arm in question.arms
    }
    leads = [
        f"{quoted(arm)} is better {preposition} "
        + (listed(names) if len(names) < len(parts) else "all of them")
        for arm, names in won.items()
        if names
    ]
    return "; ".join(leads)


def _rows(context: Context, question: Question, parts: Parts) -> list[intervals.Row]:
    return [
        intervals.Row.of(name, part, context.styles.get(_better(question, part) or ""))
        for name, part in parts.items()
    ]


def _axis(question: Question, unit: str) -> str:
    first, second = (quoted(drawing.shortened(arm, 30)) for arm in question.arms)
    return f"← {second} is better      ({unit})      {first} is better →"


def _problems_chart(context: Context, question: Question, groups: Parts, problems: Parts) -> Chart:
    largest = sorted(problems, key=lambda name: -abs(problems[name].gain))[:_MOST_DRAWN]
    drawn = {name: part for name, part in problems.items() if name in largest}
    rows = {"": _rows(context, question, drawn)}
    if groups:
        rows = {"Groups": _rows(context, question, groups), "Functions": rows[""]}
    figure = intervals.draw(
        rows, _axis(question, "difference in cost"), context.verdict.rule.margin
    )
    caption = (
        "Bars are 95% intervals that hold for all rows of a kind at once. A row has the colour of "
        "the arm that is shown to be better there, and the grey band is the margin."
    )
    if len(drawn) < len(problems):
        caption += f" The {len(drawn)} largest differences of {len(problems)}."
    return Chart("by-problem", "The difference by problem", caption, figure)


def _table(question: Question, families: dict[str, Parts], is_in_cost: bool) -> Table:
    rows, data = [], []
    for family, parts in families.items():
        for place, (name, part) in enumerate(parts.items()):
            better = _better(question, part)
            data.append((family, name, better, part.gain, part.low, part.high, part.p))
            tested = [wording.interval(part), probability(part.p)]
            rows.append(
                [
                    *(family * (place == 0), name, better or MISSING, number(part.gain)),
                    *(tested if part.has_interval else [MISSING] * 2),
                ]
            )
    first, second = map(quoted, question.arms)
    return Table(
        "breakdown",
        "Every difference",
        f"The gain of {first} over {second}: in cost"
        + ("." if is_in_cost else ", or by budget in percentage points."),
        pd.DataFrame(data, columns=["by", "part", "better", "gain", "low", "high", "p"]),
        ["By", "Part", "Better", "Gain", "95% interval", "p"],
        rows,
        labels=3,
        folded=True,
    )
