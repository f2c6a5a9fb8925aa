"""The course of a campaign.

1. Tune each repeat of each arm, and rank the winners on fresh training runs (`arms`).
2. Give the side that would lose the last word, and freeze a line-up (`challenge`, `knobs`).
   Where knobs are studied, a policy may yet beat the favourite (`policies`).
3. Test the line-up until its questions are settled (`confirmation`, `decision`).
4. If they call for more search and the budget has room, go back to 1 (`rounds`).
5. Test all arms on the same held-out runs, and measure what tuning changed (`ablation`).

Steps 2 to 4 are the study. A campaign that only tunes, or only compares given arms, has none.
"""

from dataclasses import asdict, replace

from aosconf.analysis.campaign import STATIC
from aosconf.analysis.verdict.findings import Findings
from aosconf.campaign.phases import arms
from aosconf.campaign.phases.ablation import ablate
from aosconf.campaign.phases.arms import Winner
from aosconf.campaign.phases.challenge import ONLINE, TRACED_RUNS, challenge
from aosconf.campaign.phases.confirmation import Confirmation
from aosconf.campaign.phases.ledger import Ledger
from aosconf.campaign.phases.rounds import Rounds
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import SELECTION, training_stream
from aosconf.campaign.plan.allocation import allocate
from aosconf.campaign.plan.alternatives import controlled_knobs
from aosconf.campaign.store import RACE
from aosconf.core.parameters import Config


def run_phases(running: Running, rounds: Rounds) -> None:
    running.scheduler.start(_course(running, rounds))
    running.scheduler.run()
    with running.store.transaction():
        running.store.set("finished", True)
        running.store.note_time()


async def _course(running: Running, rounds: Rounds) -> None:
    winners, ranked = await _round(running, rounds)
    while rounds.advance():
        winners, ranked = await _round(running, rounds)
    arms.drop_outdated_tests(running, winners)
    closing, best = rounds.close(), arms.best_of_each(ranked)
    ablations = (ablate(running, best[name], runs) for name, runs in closing.ablation.items())
    await running.scheduler.together([*ablations, arms.run_tests(running, winners, closing.tests)])


async def _round(running: Running, rounds: Rounds) -> tuple[list[Winner], list[Winner]]:
    """The configurations that the arms' tests are for, and the arms' own winners, best first."""
    scenario, current = running.scenario, rounds.current
    winners = await arms.find_winners(running)
    timed = {w.arm.name: w.trials for w in winners if w.arm.seconds and w.repeat == 1}
    if timed and current.size == float("inf") and not current.lineup:  # only now is its size known
        sized = allocate(scenario.with_trials(current.allocation.trials | timed), current.size)
        current.allocation = replace(sized, trials=current.allocation.trials)
        current.first_runs = sized.confirmation
    traced = TRACED_RUNS * scenario.has_study
    ledger = Ledger(running, RACE, training_stream(scenario, SELECTION), traced)
    ranked = await arms.rank(running, ledger, winners, current.allocation.selection)
    if scenario.has_study:
        arms.drop_outdated_tests(running, winners)
        winners += await _study(running, rounds, ledger, ranked)
    return winners, ranked


async def _study(
    running: Running, rounds: Rounds, ledger: Ledger, ranked: list[Winner]
) -> list[Winner]:
    """The recommended configuration, unless it is an arm's."""
    store, current, added = running.store, rounds.current, list[Winner]()
    if current.lineup is None:
        current.lineup = await challenge(running, ledger, ranked, current.allocation)
        rounds.save()
    online = current.lineup.online.configs
    tested = {"stream": current.stream, "knobs": list(map(asdict, current.lineup.knobs))}

    def record(findings: Findings, config: Config, missing: int) -> None:
        kind = ONLINE if config in online or controlled_knobs(config) else STATIC
        with store.transaction():
            added[:] = filter(None, [arms.recommend(running, ranked, config, kind)])
            if current.closing is None:
                findings = replace(findings, advised_runs=rounds.advised_runs(findings, missing))
                store.set("findings", findings.as_record())
                store.set("tested", tested)
                rounds.save()

    def room() -> float:
        return 0 if current.closing else rounds.room() - rounds.reserve()

    await Confirmation(running, current.lineup, current).run(room, record)
    return added
