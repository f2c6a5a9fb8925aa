"""A campaign as tables: what `aosconf.load` returns, and all that a report is made from."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from aosconf.core.errors import InputError, unknown

if TYPE_CHECKING:
    from aosconf.algorithms.target import Target
    from aosconf.analysis.verdict.findings import Findings
    from aosconf.export.live import Control
    from aosconf.export.shipment import Shipment

EXTERNAL = "external"  # the target, and the kind of the arms, of another algorithm's logs

# The alternatives of a knob that are not a controller's name.
STATIC, RANDOM, WORST = "static", "random", "worst"

COLUMNS = {
    "arms": [
        *("arm", "kind", "tuned", "config", "trials", "tuner_seconds", "target_seconds"),
        *("baseline_of", "repeats"),
    ],
    "tunings": ["arm", "repeat", "config", "trials", "selection_cost", "chosen"],
    "trials": [
        *("arm", "trial", "config_id", "instance", "seed", "cost", "status", "seconds", "repeat")
    ],
    "configs": ["arm", "config_id", "config", "repeat"],
    "incumbents": ["arm", "trial", "config_id", "cost", "repeat"],
    "ablation": ["arm", "step", "change", "cost", "runs"],
    "test_runs": [
        *("arm", "instance", "seed", "cost", "status", "seconds", "dimension"),
        *("best", "error", "evaluations", "hits", "history", "trace", "repeat"),
    ],
    "alternatives": [
        *("knob", "alternative", "repeat", "config", "trials", "selection_cost", "adaptive")
    ],
    "knob_runs": [
        *("knob", "alternative", "repeat", "instance", "seed", "cost", "status", "dimension")
    ],
}

# What a table means if it lacks the column: one tuning of each arm, and no random baseline.
_IMPLIED = {"repeat": 1, "repeats": 1, "baseline_of": None}


def empty_table(name: str) -> pd.DataFrame:
    return pd.DataFrame(columns=COLUMNS[name])


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """A campaign's settings, and its results as pandas tables.

    Costs are values of the scenario's objective, and lower is better. A repeat is one independent
    tuning of an arm. Repeats are numbered from 1, and an arm that is not tuned has only the first.

    Attributes:
        name: The name of the campaign's folder.
        target: The algorithm.
        family: The family of the instances, or None for a user's own.
        objective: What a run's cost is.
        budget: The limits of one run. With several budgets, one of them is a list.
        scenario: The text of the scenario.
        versions: The version of each package that had a part in the results.
        tests_on_training_instances: Whether any test instance was also tuned on.
        tuner: aosconf, or smac for SMAC as it comes.
        maximized: Whether the problem is maximised, so that its costs are its values negated.
        margin: The smallest difference in cost that matters, or None for the default.
        penalty: The cost of a failed run, if the scenario states one.
        extensions: How often the campaign was extended after it had given a verdict.
        recommended: The arm whose `config` is the one to use. A study that finds a better one than
            any arm's adds an arm for it. None if only the test runs can tell.
        findings: What the study decided, or None without one. `summary.json` has it as `verdict`.
        runs: The runs of the target so far.
        wall_seconds: The time that they took.
        has_test_instances: Whether the scenario has any.
        commands: The shell commands that go on with the campaign (`tune`), and that `run` and
            `export` its recommendation, as far as there are any; and its `config` file.
        declaration: The knobs of a declared algorithm or program, or None for another target.
        arms: `arm`; `kind` (static, online or random: what its configuration does, or online if
            tuned in that space; unknown for a user's own target); `tuned`; `config` (the winner
            of its chosen repeat as a dict, or None before there is one); `trials`;
            `tuner_seconds`; `target_seconds`; `baseline_of` (the arm that a random baseline
            copies, or None); `repeats`.
        tunings: A row for each repeat of each arm: `arm`, `repeat`, `config` (its winner),
            `trials`, `selection_cost` (its mean on the fresh training runs), `chosen`.
        trials: `arm`, `trial`, `config_id`, `instance`, `seed`, `cost`, `status` (ok, capped, or
            why it did not finish), `seconds`, `repeat`.
        configs: `arm`, `config_id`, `config` (a dict), `repeat`.
        incumbents: A row each time the tuner's best changes: `arm`, `trial`, `config_id`, `cost`
            (its mean so far), `repeat`.
        ablation: The path from the default (step 0) to the winner of an arm's chosen repeat:
            `arm`, `step`, `change` (a dict of the values set), `cost` (a mean on training
            instances), `runs`.
        test_runs: `arm`, `instance`, `seed`, `cost`, `status`, `seconds`, `dimension`, `repeat`,
            and from the run's Result, or missing: `best`, `error`, `evaluations`, `hits`,
            `history`, `trace`. The arms of a repeat have the same instances and seeds. Problems
            with hard constraints add `broken`, and a run that breaks any has no `best`. Several
            budgets add `budget_costs`, a list whose mean is `cost`; the rest is the longest run's.
            Several objectives add `hypervolume`, perhaps `igd+`, and up to 100 rows of the `front`.
        alternatives: The ways of setting each knob that the study tested, with the other knobs
            held alike: `knob`, `alternative`, `repeat` (1, unless an earlier release made them),
            `config`, `trials`, `selection_cost` (a mean on training runs), `adaptive` (whether it
            learns from the run). An alternative is `static` (the best fixed value), a controller's
            name, or `worst` (the poorest of several fixed values spread over the range).
        knob_runs: The test runs of the alternatives: `knob`, `alternative`, `repeat`, `instance`,
            `seed`, `cost`, `status`, `dimension`.
    """

    name: str
    target: str
    family: str | None
    objective: str
    budget: dict[str, float | list[float]]
    scenario: str
    versions: dict[str, str]
    tests_on_training_instances: bool
    tuner: str = "aosconf"
    maximized: bool = False
    margin: float | None = None
    penalty: float | None = None
    extensions: int = 0
    recommended: str | None = None
    declaration: dict[str, Any] | None = None
    findings: "Findings | None" = None
    runs: int = 0
    wall_seconds: float = 0.0
    has_test_instances: bool = True
    commands: dict[str, str] = field(default_factory=dict)
    arms: pd.DataFrame
    tunings: pd.DataFrame = field(default_factory=lambda: empty_table("tunings"))
    trials: pd.DataFrame
    configs: pd.DataFrame
    incumbents: pd.DataFrame
    ablation: pd.DataFrame
    test_runs: pd.DataFrame
    alternatives: pd.DataFrame = field(default_factory=lambda: empty_table("alternatives"))
    knob_runs: pd.DataFrame = field(default_factory=lambda: empty_table("knob_runs"))

    def __post_init__(self) -> None:
        for name, columns in COLUMNS.items():
            table = getattr(self, name)
            lacking = [c for c in columns if c in _IMPLIED and _is_blank(table, c)]
            object.__setattr__(self, name, table.assign(**{c: _IMPLIED[c] for c in lacking}))

    def control(
        self, seed: int | None = None, *, arm: str | None = None, dimension: int | None = None
    ) -> "Control":
        """The recommended configuration, to drive the knobs in a loop of your own.

        Args:
            seed: Of the controllers' random numbers. Without one, each control differs.
            arm: Take this arm's best configuration instead; or a tested way to set one knob, named
                as in `"rate.policy"`.
            dimension: The problem's, for a population size that depends on it. By default it is
                that of the test instances, if they have just one.

        Raises:
            InputError: If the target has no knobs, or the configuration has a plugin.
        """
        from aosconf.export.live import Control

        return Control(self.shipment(arm, dimension, is_live=True), seed)

    def recorded_target(self) -> "Target":
        """Its knobs, without a user's code. It is no part of the public API."""
        from aosconf.export.shipment import recorded_target

        return recorded_target(self.target, self.family, self.declaration)

    def shipment(
        self, arm: str | None = None, dimension: int | None = None, *, is_live: bool = False
    ) -> "Shipment":
        """What `control` and `aosconf export` turn into code. It is no part of the public API."""
        from aosconf.export.shipment import Shipment

        target = self.recorded_target()
        ways = self.alternatives
        configs = {f"{way.knob}.{way.alternative}": way.config for way in ways.itertuples()}
        configs |= zip(self.arms["arm"], self.arms["config"], strict=True)
        ranking = self.test_runs.groupby("arm")["cost"].mean().sort_values(kind="stable").index
        if (arm := arm or self.recommended or next(iter(ranking), None)) is None:
            raise InputError(f"{self.name} recommends nothing yet. Let it finish, or name an arm.")
        if arm not in configs:
            raise unknown("arm", arm, configs)
        if not isinstance(configs[arm], dict):
            raise InputError(f"the arm {arm} has no configuration yet. Let the campaign go on.")
        if dimension is None and len(tested := self.test_runs["dimension"].dropna().unique()) == 1:
            dimension = int(tested[0])
        return Shipment.of(target, configs[arm], dimension, is_live=is_live)

    @property
    def budgets(self) -> list[str]:
        """The names of its budgets, such as "1,000·D evaluations", if it has several."""
        return [
            f"{int(count):,}{'·D' * (name != 'evaluations')} evaluations"
            for name, counts in self.budget.items()
            if isinstance(counts, list)
            for count in counts
        ]

    @property
    def is_external(self) -> bool:
        """Whether these are another algorithm's logs, and not a campaign that aosconf ran."""
        return self.target == EXTERNAL


def _is_blank(table: pd.DataFrame, column: str) -> bool:
    return column not in table or bool(table[column].isna().all())
