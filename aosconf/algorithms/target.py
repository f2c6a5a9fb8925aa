"""What the rest of the toolkit knows of an algorithm."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.meter import Meter
from aosconf.algorithms.monitor import Monitor
from aosconf.control.declaration import KnobSpec
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.components import Family
from aosconf.core.parameters import Config
from aosconf.core.schema import Schema


class Search(Protocol):
    """A run in progress."""

    def advance(self, until: int) -> None:
        """Take whole steps until the meter shows `until` evaluations or none remains.

        The clock and Ctrl-C are seen only between calls, so a step should be short.
        """

    def sample(self) -> dict[str, float]:
        """One row of the trace: what the controllers chose since the last row, and the state."""

    def outcome(self) -> dict[str, Any]:
        """`best` and `solution` as plain Python values, and `front` if there is one."""


class Members(Protocol):
    """The first `size` rows are those of the members."""

    points: FloatMatrix
    costs: Floats
    size: int


class PopulationSearch(Search, Protocol):
    """A run on a continuous problem."""

    @property
    def population(self) -> Members: ...


@dataclass(frozen=True, kw_only=True)
class Target:
    """An algorithm, with its parameters for one family of problems or several."""

    name: str
    doc: str
    variant: str = ""  # the family, for an algorithm whose parameters depend on it
    schema: Schema
    knobs: tuple[KnobSpec, ...]
    components: tuple[Family, ...] = ()  # its own families; the controllers' go without saying
    default_budget: Budget
    # The values with which it runs as version 0.1.0 did by default, where today's defaults differ.
    original_defaults: Config = field(default_factory=dict)
    # From a problem, a full configuration, a meter and a seed. A user's algorithm has its own loop.
    start: Callable[[Any, Config, Meter, int], Search] | None

    @property
    def is_declared(self) -> bool:
        """Whether it is a user's: a Python function or a program, with declared knobs."""
        return self.start is None

    @property
    def has_several_objectives(self) -> bool:
        """Whether its controllers learn from rows of costs, through a credit."""
        return False

    def search(self, problem: Any, config: Config, seed: int, monitor: Monitor) -> dict[str, Any]:
        """Run to the end. Returns the fields of the `Result` that the monitor does not know."""
        assert self.start
        search = self.start(problem, config, monitor.meter, seed)
        search.advance(0)  # loads the kernels before the clock starts
        monitor.start(search.sample)
        monitor.drive(search.advance)
        return search.outcome()
