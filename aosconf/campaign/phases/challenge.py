"""From the arms' winners to the line-up of the test: the side that would lose gets the last word.

Two searches always end differently, so a test of their winners alone would name the side that was
searched better. Where knobs are studied, each knob's ways race around the better champion, and the
static side is offered what the controllers found. Otherwise a side that might lose is searched a
second time. All of this runs on the training instances.
"""

from contextlib import suppress
from dataclasses import replace

from aosconf.algorithms.target import Target
from aosconf.analysis.campaign import STATIC
from aosconf.analysis.verdict.findings import ONLINE_UNSETTLED, SMALL_BUDGET, STATIC_UNSETTLED
from aosconf.analysis.verdict.margin import margin_for
from aosconf.campaign.phases.arms import Winner
from aosconf.campaign.phases.knobs import KnobRace
from aosconf.campaign.phases.ledger import Ledger, distinct
from aosconf.campaign.phases.lineup import KnobLineup, Lineup, SideLineup
from aosconf.campaign.phases.policies import PolicySearch
from aosconf.campaign.phases.racing import Racing
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import ASSEMBLY, training_stream
from aosconf.campaign.plan.allocation import Allocation
from aosconf.campaign.plan.alternatives import (
    Alternatives,
    Trace,
    complexity,
    control_of,
    controlled_knobs,
    is_active,
)
from aosconf.campaign.plan.seeds import tuning_seed
from aosconf.campaign.store import RACE
from aosconf.campaign.tuner.budget import fewest_trials
from aosconf.control.policy import POLICY
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config

TRACED_RUNS = 4  # of each configuration in a race
ONLINE = "online"
# The shares of the runs, where knobs are studied. What is left goes to their races.
_CHAMPIONS, _ASSEMBLY, _LAST_VALUES = 0.08, 0.14, 0.06
_MOST_DEVIATION_RUNS = 24


async def challenge(
    running: Running, ledger: Ledger, ranked: list[Winner], allocation: Allocation
) -> Lineup:
    """`ranked` have had their selection runs in the ledger."""
    contest = _KnobContest if running.scenario.study.knobs else _SearchContest
    return await contest(running, ledger, ranked, allocation).line_up()


class _Contest:
    def __init__(
        self, running: Running, ledger: Ledger, ranked: list[Winner], allocation: Allocation
    ) -> None:
        self._running, self._ledger, self._scenario = running, ledger, running.scenario
        self._fresh = Ledger(running, RACE, training_stream(self._scenario, ASSEMBLY), TRACED_RUNS)
        self._ranked = [winner for winner in ranked if not winner.arm.baseline_of]
        self._runs, self._selection = allocation.challenge, allocation.selection
        self._allocation = allocation

    @property
    def _target(self) -> Target:
        assert self._scenario.algorithm
        return self._scenario.algorithm

    async def _margin(self, config: Config, runs: int) -> float:
        """As the test's will be, but on the training instances. It takes up to twice these runs."""
        stated = self._scenario.study.margin
        if stated is not None or not runs:
            return stated or 0.0
        ledgers = (self._ledger, self._fresh)
        means = await self._running.scheduler.together(
            each.means([config], runs) for each in ledgers
        )
        return margin_for(None, self._ledger.deviation(config, runs, self._fresh), means[0][0])

    def _held_still(self, config: Config, traces: list[Trace], like: Config) -> Config:
        """With each knob fixed where its controller spent its time, or else as in `like`."""
        target = self._target
        for knob in controlled_knobs(config):
            if is_active(knob, config):  # fixing another may have switched it off
                alternatives = Alternatives(target, knob)
                values = [alternatives.typical_value(traces), like.get(knob)]
                config = alternatives.fixed_starts(config, [*values, target.schema[knob].default])[
                    0
                ]
        return self._held_still(config, traces, like) if controlled_knobs(config) else config

    def _doubt(self, winners: list[Winner]) -> str:
        """Whether a side's longest search was too short to mean anything."""
        if not (tuned := [winner for winner in winners if winner.arm.is_tuned]):
            return ""
        longest = max(tuned, key=lambda winner: winner.trials)
        space = self._running.plan.spaces[longest.arm.name].space
        return SMALL_BUDGET * (2 * longest.trials < fewest_trials(space, len(self._scenario.train)))

    def _default(self, statics: list[Winner]) -> Config | None:
        if target := self._scenario.algorithm:
            return target.schema.resolve()
        arm = statics[0].arm
        return self._running.plan.untuned_config(arm) if arm.is_tuned else None


class _SearchContest(_Contest):
    """Each side is an opaque space, so only an independent search shows whether it has settled."""

    async def line_up(self) -> Lineup:
        sides = {kind: _preferring_tuned(self._of_kind(kind)) for kind in (STATIC, ONLINE)}
        each = min(self._selection, _MOST_DEVIATION_RUNS, self._runs)
        racing = Racing(self._ledger, await self._margin(self._ranked[0].config, each))
        self._runs -= each
        longest = max(winner.trials for winners in sides.values() for winner in winners)
        trials = min(max(longest, self._runs // 4), self._runs // 2) - self._selection
        for number in (2, 3):
            unsettled = [
                kind
                for kind, winners in sides.items()
                if winners[0].arm.is_tuned
                and len(_long(winners, trials)) < 2
                and self._may_lose(kind, sides, racing)
            ]
            if 2 * trials >= longest and self._runs >= len(unsettled) * (trials + self._selection):
                self._runs -= len(unsettled) * (trials + self._selection)
                searches = (self._search_again(sides[kind], number, trials) for kind in unsettled)
                found = await self._running.scheduler.together(searches)
                sides |= zip(unsettled, found, strict=True)
        static, online = (sides[kind][0].config for kind in (STATIC, ONLINE))
        is_ahead = racing.leads(online, static, self._selection, by=racing.margin / 2)
        return Lineup(
            favourite=online if is_ahead else static,
            static=self._with_held(self._side(sides[STATIC], STATIC_UNSETTLED), sides, online),
            online=self._side(sides[ONLINE], ONLINE_UNSETTLED),
            knobs=[],
            default=self._default(sides[STATIC]),
        )

    def _of_kind(self, kind: str) -> list[Winner]:
        return [winner for winner in self._ranked if winner.arm.kind == kind]

    def _may_lose(self, kind: str, sides: dict[str, list[Winner]], racing: Racing) -> bool:
        static, online = (sides[side][0].config for side in (STATIC, ONLINE))
        if kind == STATIC:
            return not racing.leads(static, online, self._selection)
        return not racing.gain(online, static, self._selection).at_least > racing.margin

    async def _search_again(self, winners: list[Winner], number: int, trials: int) -> list[Winner]:
        arm, running = winners[0].arm, self._running
        seed = tuning_seed(self._scenario.seed, number, f"{arm.name} again {trials}")
        config = await running.tune(
            f"{arm.name}/{number}", running.plan.spaces[arm.name], seed, trials
        )
        winners = [*winners, Winner(arm, 0, config, trials)]
        costs = await self._ledger.means([winner.config for winner in winners], self._selection)
        return [winners[i] for i in sorted(range(len(winners)), key=costs.__getitem__)]

    def _side(self, winners: list[Winner], unsettled: str) -> SideLineup:
        if not winners[0].arm.is_tuned:
            return SideLineup(configs=[winners[0].config])
        longest = max(winner.trials for winner in winners)
        searches = [winner.config for winner in _long(winners, longest)[:2]]
        return SideLineup(
            configs=distinct([winners[0].config, *searches]),
            searches=searches,
            doubt=self._doubt(winners) or unsettled * (len(searches) < 2),
        )

    def _with_held(
        self, side: SideLineup, sides: dict[str, list[Winner]], online: Config
    ) -> SideLineup:
        """A tuned static side is also offered the controlled champion, held still."""
        arm, target = sides[STATIC][0].arm, self._scenario.algorithm
        if target and arm.is_tuned:
            with suppress(InputError):  # the arm's own fixed values do not go with it
                traces = self._ledger.traces(online, self._selection)
                held = target.schema.resolve(
                    self._held_still(online, traces, side.configs[0]), arm.fix
                )
                return replace(side, configs=distinct([*side.configs, held]))
        return side


class _KnobContest(_Contest):
    """The races of the knobs search both sides once more, around the same configuration."""

    async def line_up(self) -> Lineup:
        winners, runs = _preferring_tuned(self._ranked), self._runs
        each = int(_CHAMPIONS * runs / 4)
        statics = [w for w in winners if not controlled_knobs(w.config)]
        controlled = [w.config for w in winners if controlled_knobs(w.config)][:1]
        rivals, traces = self._first_statics(statics, controlled)
        measuring = self._ledger.run((config, each) for config in (*rivals, *controlled))
        measured = self._running.scheduler.start(measuring)
        margin = await self._margin(winners[0].config, min(each // 2, _MOST_DEVIATION_RUNS))
        await measured
        racing = Racing(self._ledger, margin)
        static = await racing.best(rivals, each)
        is_ahead = controlled and racing.leads(controlled[0], static, each, by=margin / 2)
        context = controlled[0] if is_ahead else static

        target = self._target
        races = [
            KnobRace(
                self._running,
                racing,
                Alternatives(target, knob),
                context,
                [static, *controlled],
                traces,
            )
            for knob in self._scenario.study.knobs
            if is_active(knob, context)
        ]
        changes = await self._race(races, int((1 - _CHAMPIONS - _ASSEMBLY - _LAST_VALUES) * runs))
        racing = Racing(self._fresh, margin)
        favourite, online, each = await self._assemble(
            racing, changes, [context, static, *controlled]
        )
        races = [race for race in races if is_active(race.knob, favourite)]
        if (policy := await self._policy(races, margin, favourite, static)) is not None:
            favourite, online = policy, [policy] if controlled_knobs(policy) else online
        share = int(_LAST_VALUES * runs / (len(controlled_knobs(favourite)) + 1))
        like = static | {race.knob: race.fixed_value for race in races}
        statics_now = distinct([static, self._held_still(favourite, [], like)])
        runs = share // 2 if controlled_knobs(favourite) else 0
        champion = self._running.scheduler.start(racing.best(statics_now, runs))
        knobs = await self._running.scheduler.together(r.line_up(favourite, share) for r in races)
        rivals = self._static_rivals(favourite, await champion, knobs, each, like)
        return Lineup(
            favourite=favourite,
            static=SideLineup(configs=rivals, doubt=self._doubt(statics)),
            online=SideLineup(configs=online),
            knobs=knobs,
            default=self._default(statics),
        )

    def _first_statics(
        self, statics: list[Winner], controlled: list[Config]
    ) -> tuple[list[Config], list[Trace]]:
        """The static winner and the controlled one held still, and the latter's traces."""
        configs = [winner.config for winner in statics[:1]]
        if not controlled:
            return configs, []
        traces = self._ledger.traces(controlled[0], self._selection)
        return [*configs, self._held_still(controlled[0], traces, next(iter(configs), {}))], traces

    async def _race(self, races: list[KnobRace], runs: int) -> list[tuple[KnobRace, Config]]:
        """Each race with its winner, the largest gain first."""
        weights = [1 if race.alternatives.levels() else 0.4 for race in races]
        found = await self._running.scheduler.together(
            race.run(int(runs * weight / sum(weights)))
            for race, weight in zip(races, weights, strict=True)
        )
        by_gain = sorted(zip(races, found, strict=True), key=lambda pair: -pair[1][1])
        return [(race, winner) for race, (winner, _) in by_gain]

    async def _assemble(
        self, racing: Racing, changes: list[tuple[KnobRace, Config]], champions: list[Config]
    ) -> tuple[Config, list[Config], int]:
        """The favourite, the best controlled configuration if there is one, and their runs.

        Knobs interact, so the races' winners are put together one by one, and measured afresh.
        """
        target = self._target
        path, together = [champions[0]], champions[0]
        for race, winner in changes:
            with suppress(InputError):
                path.append(race.alternatives.as_in(path[-1], winner))
            for controlled in race.best_controlled():
                with suppress(InputError):
                    together = race.alternatives.as_in(together, controlled)
        alone = [config for race, _ in changes for config in race.best_controlled()]
        configs = distinct([*path, *champions, together, *alone[:1]])
        each = int(_ASSEMBLY * self._runs / len(configs))
        ranked = [config for _, config in await racing.ranked(configs, each)]
        favourite = await racing.simplest([(complexity(target, c), c) for c in configs], each)
        if not each:
            favourite = path[-1]
        return favourite, [c for c in (favourite, *ranked) if controlled_knobs(c)][:1], each

    async def _policy(
        self, races: list[KnobRace], margin: float, favourite: Config, static: Config
    ) -> Config | None:
        """One that beats the favourite. Any that was searched to the end joins the knobs' ways."""
        racings = Racing(self._ledger, margin), Racing(self._fresh, margin)
        fixed = {race.knob: race.fixed_value for race in races}
        search = PolicySearch(self._running, *racings, favourite, static, fixed)
        if (found := await search.run(self._allocation)) is None:
            return None
        entrants = (r for r in races if control_of(found.config, r.knob) == POLICY.name)
        await self._running.scheduler.together(
            r.enter(found.config, search.spent) for r in entrants
        )
        return found.config if found.is_better else None

    def _static_rivals(
        self, favourite: Config, champion: Config, knobs: list[KnobLineup], runs: int, like: Config
    ) -> list[Config]:
        """The static champion, and the favourite held still as in its first runs."""
        if not controlled_knobs(favourite):
            return [favourite]
        held = self._held_still(favourite, self._fresh.traces(favourite, runs), like)
        own = [config for knob in knobs if (config := knob.held.get(knob.favourite))]
        return distinct([champion, next((c for c in own if not controlled_knobs(c)), held)])


def _preferring_tuned(winners: list[Winner]) -> list[Winner]:
    return [winner for winner in winners if winner.arm.is_tuned] or winners


def _long(winners: list[Winner], trials: int) -> list[Winner]:
    """Those whose searches had at least half as many trials."""
    return [winner for winner in winners if 2 * winner.trials >= trials]
