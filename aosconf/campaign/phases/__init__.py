"""The course of a campaign. Each step begins as soon as those that it needs are over.

1. Tune each repeat of each arm that has a space (`tuning`), and settle the other arms (`arms`).
2. Test every winner on the same held-out instances.
3. Compare the winners on fresh training runs, to choose each arm's best and recommend one.
4. Measure what makes each arm's best better than its default (`ablation`).
5. From each repeat's best, tune and test every way to set each knob (`knobs`).
"""

from aosconf.campaign.phases.ablation import ablate
from aosconf.campaign.phases.arms import Arms
from aosconf.campaign.phases.knobs import study_knob
from aosconf.campaign.phases.running import Running


def run_phases(running: Running) -> None:
    scenario, start = running.scenario, running.scheduler.start
    arms = Arms(running)
    for of in arms.winners:
        start(arms.test(of))
    for arm in scenario.arms.values():
        start(ablate(running, arm, arms.chosen[arm.name]))
    for knob in scenario.study.knobs:
        start(study_knob(running, arms, knob))
    running.scheduler.run()
    with running.store.transaction():
        running.store.set("finished", True)
        running.store.note_time()
