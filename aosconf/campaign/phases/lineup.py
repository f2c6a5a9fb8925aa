"""The configurations that go into the study's test. They are frozen before its first run."""

from dataclasses import dataclass, field
from typing import Any, Self

from aosconf.analysis.campaign import STATIC, WORST
from aosconf.core.parameters import Config


@dataclass(frozen=True, kw_only=True)
class KnobLineup:
    """The ways to set one knob. All else is as in the line-up's `favourite`."""

    name: str
    configs: dict[str, Config]  # `static`, `worst`, and the controllers, the best in training first
    levels: dict[str, str]  # of each controller
    favourite: str  # the way that the favourite has
    held: dict[str, Config]  # for a controller: the knob fixed where it spent its time
    is_searched: bool  # whether every way had a fair trial
    costs: dict[str, float] = field(default_factory=dict)  # of each way, in its last race
    trials: dict[str, int] = field(default_factory=dict)  # that went into tuning it

    @property
    def controllers(self) -> list[str]:
        return [name for name in self.configs if name not in (STATIC, WORST)]


@dataclass(frozen=True, kw_only=True)
class SideLineup:
    """The other side wins only against all of its `configs`, of which the champion comes first."""

    configs: list[Config]
    searches: list[Config] = field(default_factory=list)  # the best two, if they have to agree
    doubt: str = ""  # why it cannot be said to lose, whatever the test shows


@dataclass(frozen=True, kw_only=True)
class Lineup:
    favourite: Config  # what training would recommend
    static: SideLineup
    online: SideLineup
    knobs: list[KnobLineup]
    default: Config | None  # what the user would run without us

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> Self:
        parts: dict[str, Any] = {side: SideLineup(**record[side]) for side in ("static", "online")}
        parts["knobs"] = [KnobLineup(**knob) for knob in record["knobs"]]
        return cls(**record | parts)
