"""How many runs each phase of a campaign makes. All but the tests are in proportion to `trials`."""

from dataclasses import dataclass

from aosconf.campaign.plan.alternatives import RANDOM, controls_of, probe_values
from aosconf.campaign.plan.coverage import by_problem
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.arms import Arm
from aosconf.control.catalogue import STATIC

ABLATION_SHARE = 0.1
_SELECTION_SHARE = 0.1
_KNOB_SELECTION_SHARE = 0.05
_PROBE_SHARE = 0.02
_RANKING_SHARE = 0.05
_LARGEST_ALTERNATIVE_SHARE = 0.25
_FULLY_TESTED = 4  # static, random, the worst value and the best controller
_FEWEST_RUNS = 4
_FEWEST_INSTANCES = 12  # that are enough to rank a controller
_FEWEST_OF_A_PROBLEM = 2  # one instance would say nothing of how they differ


@dataclass(frozen=True)
class Workload:
    scenario: Scenario

    @property
    def trials(self) -> int:
        """Those of the arm with the most."""
        return max(arm.trials for arm in self.scenario.arms.values()) or self.scenario.study.trials

    @property
    def tests(self) -> int:
        """Of one repeat of an arm."""
        return len(self.scenario.test) * self.scenario.test_runs

    @property
    def selection(self) -> int:
        """Of each winner, on which the best is chosen."""
        return self._training_runs(_SELECTION_SHARE) if self.scenario.study.selects else 0

    @property
    def knob_selection(self) -> int:
        return self._training_runs(_KNOB_SELECTION_SHARE)

    @property
    def probe(self) -> int:
        return self._training_runs(_PROBE_SHARE)

    @property
    def ranking_tests(self) -> int:
        """Of a controller that is only ranked: some instances of each problem, or seeds on all."""
        test, wanted = self.scenario.test, _RANKING_SHARE * self.trials
        sizes = [len(group) for group in by_problem(test)] or [1]
        each = max(round(max(wanted, _FEWEST_INSTANCES) / len(sizes)), _FEWEST_OF_A_PROBLEM)
        if each < max(sizes):
            return sum(min(size, each) for size in sizes)
        return min(max(round(wanted / sum(sizes)), 1) * len(test), self.tests)

    def repeats(self, arm: Arm) -> int:
        """A random baseline has one for each of the arm that it copies."""
        if arm.baseline_of:
            return self.repeats(self.scenario.arms[arm.baseline_of])
        return self.scenario.study.repeats if arm.is_tuned else 1

    def ablation(self, arm: Arm) -> int:
        is_wanted = self.scenario.ablation and arm.seconds is None
        return int(ABLATION_SHARE * arm.trials) if is_wanted else 0

    def alternatives(self, knob: str) -> dict[str, int]:
        """The trials of each way to set a knob. Together they get `trials` at most.

        The fixed value gets a double share, so that it never loses for want of tuning.
        """
        assert self.scenario.algorithm
        controls = controls_of(self.scenario.algorithm, knob)
        shares = {name: {STATIC: 2, RANDOM: 0}.get(name, 1) for name in controls}
        unit = self.trials * min(1 / sum(shares.values()), _LARGEST_ALTERNATIVE_SHARE / 2)
        return {name: share and max(int(share * unit), 1) for name, share in shares.items()}

    def runs(self) -> dict[str, int]:
        """By phase. The ablation and the knob study may need a few more or less."""
        arms = self.scenario.arms.values()
        winners = sum(map(self.repeats, arms))
        return {
            "tuning": sum(arm.trials * self.repeats(arm) for arm in arms),
            "selection": winners * self.selection,
            "ablation": sum(map(self.ablation, arms)),
            "tests": winners * self.tests,
            "knobs": self.scenario.study.repeats * sum(map(self._knob, self.scenario.study.knobs)),
        }

    def tuner_trials(self) -> int:
        """The runs that a tuner asks for."""
        study = self.scenario.study
        of_knobs = sum(sum(self.alternatives(knob).values()) for knob in study.knobs)
        return self.runs()["tuning"] + study.repeats * of_knobs

    def _knob(self, knob: str) -> int:
        assert self.scenario.algorithm
        trials = self.alternatives(knob)
        full = min(len(trials) + 1, _FULLY_TESTED)
        return (
            sum(trials.values())
            + len(trials) * self.knob_selection
            + len(probe_values(self.scenario.algorithm, knob)) * self.probe
            + full * self.tests
            + (len(trials) + 1 - full) * self.ranking_tests
        )

    def _training_runs(self, share: float) -> int:
        """Whole passes over the training instances, unless half of one is more than the share."""
        wanted, instances = max(int(share * self.trials), _FEWEST_RUNS), len(self.scenario.train)
        return instances and (round(wanted / instances) * instances or wanted)
