"""What a campaign's study decided. It is recorded with the runs, and shown as it was recorded."""

from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Self

from aosconf.analysis.verdict.comparison import FIRST, SECOND, UNDECIDED, Gain
from aosconf.core.parameters import Config

CONTROL, TUNE, IRRELEVANT = "control", "tune", "irrelevant"
ADAPTIVE_LEVELS = ("feedback", "policy")  # of the controllers that react to the run
# Why an answer is undecided.
FEW_TESTS = "few_tests"  # the comparison needs more runs
SMALL_BUDGET = "small_budget"  # the side that would lose has hardly been searched
STATIC_UNSETTLED, ONLINE_UNSETTLED = "static_unsettled", "online_unsettled"  # searches disagree
OPEN_KNOBS = "open_knobs"  # of the headline: a knob's controllers may yet gain
UNCONFIRMED = "unconfirmed"  # of a knob: its own comparison is not borne out by the whole
NEEDS_SEARCH = (SMALL_BUDGET, STATIC_UNSETTLED, ONLINE_UNSETTLED)


@dataclass(frozen=True, kw_only=True)
class KnobFinding:
    name: str
    answer: str
    doubt: str = ""
    level: str | None  # the simplest way to set it that is as good as the best found
    value: Any  # the best fixed one
    values: list[Any]  # that of each independent search
    controller: str | None  # the one to use, or else the best one
    gains: dict[str, Gain]  # of each tested controller over the fixed value, the largest first
    not_ruled_out: list[str]  # controllers that might gain more than the margin on the advice
    simpler: list[str] = field(default_factory=list)  # of a lower level, and perhaps as good
    poor_value: Gain | None  # the gain of the best fixed value over a poor one
    adaptive: str | None  # the best controller that learns from the run
    adaptation: Gain | None  # its gain over random choice
    failed: dict[str, int] = field(default_factory=dict)  # test runs, by alternative

    @property
    def matters(self) -> bool | None:
        """Whether the fixed value matters. None if that is open."""
        outcome = self.poor_value.outcome if self.poor_value else UNDECIDED
        return None if outcome == UNDECIDED else outcome in (FIRST, SECOND)

    @property
    def adaptation_answer(self) -> str | None:
        outcome = self.adaptation.outcome if self.adaptation else None
        return {FIRST: "helps", SECOND: "hurts"}.get(outcome or "", outcome)


@dataclass(frozen=True, kw_only=True)
class Headline:
    """The best controlled configuration that was found, against the best static one."""

    answer: str
    doubt: str = ""
    controlled: Config
    static: Config
    here: Gain  # on the test problems, with new instances and seeds
    beyond: Gain | None  # on problems like these; None if too few were tested


@dataclass(frozen=True, kw_only=True)
class Findings:
    """The answers of a study. `aosconf tune --json` prints them as its `verdict`."""

    margin: float | None  # None if the budget allowed no test
    static_cost: float | None = None  # the mean in the test, if all costs had one sign
    default_cost: float | None = None  # likewise
    headline: Headline | None = None
    knobs: list[KnobFinding] = field(default_factory=list)
    over_default: Gain | None = None  # of the recommended configuration
    advised_runs: int | None = None  # a total_runs that would probably settle what is open

    @property
    def doubts(self) -> set[str]:
        of_headline = self.headline.doubt if self.headline else ""
        return {of_headline, *(knob.doubt for knob in self.knobs)} - {""}

    def as_record(self) -> dict[str, Any]:
        record: dict[str, Any] = _plain(self)
        return record

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> Self:
        headline = record["headline"] and Headline(**_with_gains(record["headline"]))
        knobs = [KnobFinding(**_with_gains(knob)) for knob in record["knobs"]]
        parts: dict[str, Any] = {"headline": headline, "knobs": knobs}
        return cls(**_with_gains(record) | parts)


_GAINS = ("here", "beyond", "poor_value", "adaptation", "over_default")


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        own = fields(Gain if isinstance(value, Gain) else value)
        return {each.name: _plain(getattr(value, each.name)) for each in own}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else value


def _with_gains(record: dict[str, Any]) -> dict[str, Any]:
    found = {name: Gain(**record[name]) for name in _GAINS if record.get(name)}
    each = {name: Gain(**gain) for name, gain in record.get("gains", {}).items()}
    return record | found | ({"gains": each} if each else {})
