"""The course of a campaign: settle each arm's configuration, then test them all alike."""

from collections.abc import Iterator

from aosconf.algorithms.target import Target
from aosconf.campaign.phases.ablation import ablate
from aosconf.campaign.phases.dispatch import Dispatcher, Lane
from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.seeds import run_seed
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.arms import Arm
from aosconf.campaign.store import ABLATION, TEST, Store
from aosconf.control.catalogue import STATIC
from aosconf.core.parameters import Config
from aosconf.space.presets import adaptive_controls, at_random

TRACES_OF_AN_ARM = 48
_TRACES_OF_A_CAMPAIGN = 1000


def run_phases(plan: Plan, dispatcher: Dispatcher) -> None:
    scenario, store = plan.scenario, dispatcher.store
    for arm in scenario.arms.values():
        if arm.is_tuned:
            _tune(plan, dispatcher, arm.name)
        else:
            _settle(plan, store, arm.name, _given_config(plan, store, arm))
    for name in scenario.arms:
        trials = held_out_trials(scenario, name, store.arm(name)["config"])
        for _ in Lane(dispatcher, name, TEST).run(trials):
            pass
    with store.transaction():
        store.set("finished", True)


def held_out_trials(scenario: Scenario, arm: str, config: Config) -> Iterator[Trial]:
    """The same instances and seeds for every arm. Traced runs are spread evenly over them."""
    instances = len(scenario.test)
    total = instances * scenario.test_runs
    traces = min(TRACES_OF_AN_ARM, _TRACES_OF_A_CAMPAIGN // len(scenario.arms))
    for number in range(total):
        index, repeat = divmod(number, scenario.test_runs)
        yield Trial(
            config,
            scenario.test[index],
            run_seed(scenario.seed, repeat, index, is_test=True),
            instance_id=index + 1,
            is_test=True,
            trace=number * traces % total < traces,
            coco_log=arm if scenario.coco_log else None,
        )


def _tune(plan: Plan, dispatcher: Dispatcher, arm: str) -> None:
    store = dispatcher.store
    horizons = store.get("horizons")[arm]
    if store.arm(arm)["trials"] < (trials := horizons[-1]):
        from aosconf.campaign.phases.tuning import Tuning  # SMAC takes seconds to import

        tuning = Tuning(plan, dispatcher, arm)
        winner = plan.complete(tuning.run(horizons))
        _settle(plan, store, arm, winner, trials=trials, tuner_seconds=tuning.seconds)
    steps = ablate(plan, dispatcher, arm, store.arm(arm)["config"], plan.ablation_runs(trials))
    with store.transaction():
        store.put("ablation", steps)


def _given_config(plan: Plan, store: Store, arm: Arm) -> Config:
    if (config := plan.untuned_config(arm)) is not None:
        return config
    assert plan.scenario.builtin and arm.baseline_of
    return at_random(plan.scenario.builtin.target, store.arm(arm.baseline_of)["config"])


def _settle(plan: Plan, store: Store, arm: str, config: Config, **tuning: float) -> None:
    """Name an arm's configuration, and drop what was measured of an earlier one."""
    with store.transaction():
        row = store.arm(arm)
        if config != row["config"]:
            store.forget(arm, TEST)
        store.forget(arm, ABLATION)
        builtin = plan.scenario.builtin
        kind = kind_of(builtin.target, plan.scenario.arms[arm], config) if builtin else row["kind"]
        store.put("arms", [row | tuning | {"config": config, "kind": kind}])


def kind_of(target: Target, arm: Arm, config: Config) -> str:
    """Which side an arm is on. The winner of the online space stands for it, whatever it is."""
    if arm.is_tuned and arm.space == "online":
        return "online"
    controls = {value for name, value in config.items() if name.endswith(".control")} - {STATIC}
    if "random" in controls and not adaptive_controls(target, config):
        return "random"
    return "online" if controls else STATIC
