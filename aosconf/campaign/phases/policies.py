"""The search for a policy that beats the study's favourite, on the training instances.

1. A few traced runs show which features vary, and where the knots belong.
2. A look: each knob is tilted up and down with each feature, in a short race.
3. Heats of CMA-ES, from the best fixed values and from the best of many jumps of all knobs at
   once, since knobs may gain only together. The search ends here if the best gains nothing.
4. A look for second features, and a long CMA-ES from the winner of the heats.
5. Curves that gain nothing are removed, and what is left meets the favourite on fresh runs.

Unless a policy is wanted, the search goes beyond the first look only if that shows a clear gain.
Every run goes through a ledger, so the search resumes, and does not depend on the workers.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import cycle, islice, product
from typing import Any, NamedTuple

import numpy as np
from cmaes import CMA

from aosconf.campaign.phases.ledger import Ledger, distinct
from aosconf.campaign.phases.racing import Racing
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import POLICIES, Stream, training_stream
from aosconf.campaign.plan.allocation import Allocation
from aosconf.campaign.plan.alternatives import MIXTURE, Alternatives, control_of
from aosconf.campaign.plan.drafts import ENDS, MIDDLE, Draft, Sketch, level_at, places_in
from aosconf.campaign.plan.seeds import tuning_seed
from aosconf.campaign.store import RACE
from aosconf.campaign.store.schema import key_of
from aosconf.control.catalogue import STATIC
from aosconf.control.policy import KNOTS, even_places
from aosconf.control.state import SPREAD, UNIVERSAL, features_by_name
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config

# Shares of the search's runs. The last CMA-ES gets those that the other steps leave.
_LOOK, _JUMPS, _HEATS, _JUDGING = 0.05, 0.1, 0.3, 0.05
_SECOND_LOOK, _PRUNING, _DUEL = 0.03, 0.06, 0.12
# Unless it is wanted, the search takes its runs from the test, and the look is 2.5% of the study.
_BORROWED, _UNASKED_LOOK = 0.4, 0.14
_FEWEST_RUNS = 200  # of a search
_PROBES = 3  # traced runs
_GLANCE = 2  # the fewest runs of each tilt
_JUMP_RUNS = 5  # that the race of the jumps takes for each, on average
_CLEAR = 2.5  # standard errors
_RUNS_FOR_A_HEIGHT = 12  # the fewest, in a heat
_MOST_HEATS, _LONGEST_DUEL = 8, 240
# CMA-ES's first steps, as shares of a range. Noise makes them shrink early, so it is restarted.
_FIRST_STEP, _LAST_STEPS, _RUNS_FOR_A_RESTART = 0.22, (0.2, 0.16, 0.12), 900
_POPULATION, _GENERATIONS = (12, 48), (30, 120)
_OVERSHOOT, _PULL = 0.15, 10  # how far a height may drift out of its range, and what draws it back
_STRIDE = 2**16  # between the runs of two searches, in their stream


class Found(NamedTuple):
    config: Config
    is_better: bool  # than the favourite, by enough to be worth a policy


class _Tilt(NamedTuple):
    knob: str
    draft: Draft

    @property
    def sketch(self) -> Sketch:
        return self.draft.curves[self.knob][-1]


class PolicySearch:
    """`fixed` is the best fixed value of each knob, and `static` the best static configuration.

    `racing` judges the looks and the heats, and `fresh` the outcome.

    Attributes:
        spent: The runs so far; fewer, if a ledger had some already.
    """

    def __init__(
        self,
        running: Running,
        racing: Racing,
        fresh: Racing,
        favourite: Config,
        static: Config,
        fixed: Mapping[str, Any],
    ) -> None:
        assert running.scenario.algorithm
        self._running, self._racing, self._fresh = running, racing, fresh
        self._target, self._favourite, self._static = running.scenario.algorithm, favourite, static
        self._specs = {spec.name: spec for spec in self._target.knobs if spec.name in fixed}
        self._levels = {name: level_at(spec, fixed[name]) for name, spec in self._specs.items()}
        self._declared = next((spec.features for spec in self._specs.values()), ())
        self._features = {
            n: feature for n, (_, feature) in features_by_name(self._declared).items()
        }
        self._places: dict[str, Floats] = {}
        self._paid: dict[tuple[Ledger, str], int] = {}
        self._empty = Draft(self._target, favourite, {})
        self.spent = 0

    async def run(self, allocation: Allocation) -> Found | None:
        """None if the search was dropped."""
        is_wanted = self._running.scenario.study.policy
        runs = allocation.policy if is_wanted else int(_BORROWED * allocation.confirmation)
        if is_wanted is False or not self._specs or runs < _FEWEST_RUNS:
            return None
        try:
            await self._place_knots(self._probe())
        except InputError:  # the target does not allow a controller there
            return None
        tilts = [
            _Tilt(knob, self._empty.with_curves(knob, tilted))
            for knob, spec in self._specs.items()
            for feature in self._places
            for tilted in self._sketch(feature, self._levels[knob]).tilted(bool(spec.choices))
        ]
        share = int((_LOOK if is_wanted else _UNASKED_LOOK) * runs) - self.spent
        if is_wanted and share < _GLANCE * (len(tilts) + 1):  # a feature has to be chosen
            tilts = [tilt for tilt in tilts if tilt.sketch.feature in self._declared] or tilts
            share = min(_GLANCE * (len(tilts) + 1), int(_HEATS * runs))
        ranked, promising = await self._look(self._favourite, tilts, share)
        starts = [self._adding(self._empty, promising)] if promising else []
        if is_wanted:
            starts = await self._starts(ranked, starts, int(_JUMPS * runs))
        if not starts or (draft := await self._heats(starts, runs)) is None:
            return None
        draft = await self._with_second_curves(draft, int(_SECOND_LOOK * runs))
        is_plain = draft.point.size == len(KNOTS)  # one number's one curve, which the duel judges
        pruning = 0 if is_plain else int(_PRUNING * runs)
        left = runs - self.spent - pruning - min(int(_DUEL * runs), _LONGEST_DUEL)
        steps = _LAST_STEPS[-max(left // _RUNS_FOR_A_RESTART, 1) :]
        for number, step in enumerate(steps):
            draft = await self._evolve(
                draft, left // len(steps), step, number, is_last=step == steps[-1]
            )
        config = await self._pruned(draft, pruning)
        each = (runs - self.spent) // 2
        await self._means(self._fresh, [config, self._favourite], each)
        margin = self._fresh.margin
        return Found(config, self._fresh.leads(config, self._favourite, each, by=margin / 2))

    def _probe(self) -> Draft:
        """The favourite, but for one knob, held still by a policy that reads every feature."""
        knob = min(self._specs, key=lambda name: name not in self._favourite)
        spread = self._features[UNIVERSAL[SPREAD].name]  # the one that is not read unasked
        return self._empty.with_curves(
            knob, Sketch(spread, even_places(spread), self._levels[knob])
        )

    async def _place_knots(self, draft: Draft) -> None:
        """Where its runs spend their time; anew, if a quarter of that lies beyond the old ones."""
        await self._means(self._racing, [config := draft.config()], _PROBES)
        traces = self._racing.ledger.traces(config, _PROBES)
        for name, new in places_in(traces, self._features.values()).items():
            old = self._places.setdefault(name, new)
            if new[1] < old[0] or new[-2] > old[-1]:
                self._places[name] = new

    def _sketch(self, feature: str, heights: FloatMatrix) -> Sketch:
        return Sketch(self._features[feature], self._places[feature], heights)

    async def _look(
        self, base: Config, tilts: list[_Tilt], runs: int
    ) -> tuple[list[_Tilt], list[_Tilt]]:
        """The tilts, the best first; and for each knob the best that gains clearly on the base."""
        racing, limit = self._racing, self.spent + runs
        if not tilts or runs < _GLANCE * (len(tilts) + 1):
            return tilts, []
        configs = [tilt.draft.config() for tilt in tilts]
        each = max(runs // (2 * len(tilts) + 2), _GLANCE)
        *means, bar = await self._means(racing, [*configs, base], each)
        order = sorted(range(len(tilts)), key=means.__getitem__)
        ahead = [i for i in order[: math.ceil(len(order) / 4)] if means[i] < bar - racing.margin]
        promising: dict[str, _Tilt] = {}
        if ahead and (each := each + (limit - self.spent) // (len(ahead) + 1)) > 2 * _GLANCE:
            *means, _ = await self._means(racing, [*(configs[i] for i in ahead), base], each)
            for _, i in sorted(zip(means, ahead, strict=True)):
                gain = racing.gain(configs[i], base, each).difference
                if gain.gain > max(racing.margin, _CLEAR * gain.error):
                    promising.setdefault(tilts[i].knob, tilts[i])
        return [tilts[i] for i in order], list(promising.values())

    async def _starts(self, ranked: list[_Tilt], promising: list[Draft], runs: int) -> list[Draft]:
        """All knobs on one feature, by preference a declared one; and what the look has found."""
        found = list(dict.fromkeys(tilt.sketch.feature for tilt in ranked))
        features = [f.name for f in found if f in self._declared] or [f.name for f in found]
        if not features:
            return []
        near, *others = (self._all_on(feature, self._levels) for feature in features)
        far = [await self._best_jump(features, runs)] if len(self._specs) > 1 else []
        if promising and promising[0].features == near.features:
            return [*promising, *far, *others]
        return [near, *far, *promising, *others]

    async def _best_jump(self, features: list[str], runs: int) -> Draft:
        """In a jump, all knobs take random values at one end of a feature.

        Successive halving finds the best. It follows no slope, so none leads it back to the start.
        """
        rng = np.random.default_rng(tuning_seed(self._running.scenario.seed, 0, "jumps"))
        jumps = []
        for feature, end in islice(cycle(product(features, ENDS)), max(runs // _JUMP_RUNS, 1)):
            heights = {
                knob: np.where(end, rng.random(level.shape[1]), level)
                for knob, level in self._levels.items()
            }
            jumps.append(self._all_on(feature, heights))
        each = _GLANCE
        while len(jumps) > 1:
            means = await self._means(self._racing, [jump.config() for jump in jumps], each)
            order = np.argsort(means, kind="stable")
            jumps, each = [jumps[i] for i in order[: len(jumps) // 4 or 1]], 3 * each
        return jumps[0]

    def _all_on(self, feature: str, heights: Mapping[str, FloatMatrix]) -> Draft:
        curves = {knob: (self._sketch(feature, own),) for knob, own in heights.items()}
        return replace(self._empty, curves=curves)

    async def _heats(self, starts: list[Draft], runs: int) -> Draft | None:
        """The best outcome, unless it is hopeless."""
        heats, racing = int(_HEATS * runs), self._racing
        starts = starts[
            : min(max(heats // (_RUNS_FOR_A_HEIGHT * starts[0].point.size), 2), _MOST_HEATS)
        ]
        drafts = await self._running.scheduler.together(
            self._evolve(start, heats // len(starts), _FIRST_STEP, number)
            for number, start in enumerate(starts, len(_LAST_STEPS))
        )
        configs = [draft.config() for draft in drafts]
        rivals = distinct([*configs, self._static, self._favourite])
        await self._means(racing, rivals, each := max(int(_JUDGING * runs / len(rivals)), 1))
        best = await racing.best(configs, each)
        if self._is_hopeless(best, each):
            return None
        await self._place_knots(draft := drafts[configs.index(best)])
        return draft.moved(self._places)

    def _is_hopeless(self, config: Config, runs: int) -> bool:
        """Whether static values do as well, or the favourite does clearly better."""
        loss = self._racing.gain(self._favourite, config, runs).difference
        return loss.gain > _CLEAR * loss.error or not self._racing.leads(config, self._static, runs)

    async def _with_second_curves(self, draft: Draft, runs: int) -> Draft:
        tilts = []
        for knob, (first,) in draft.curves.items():
            leaning = np.full_like(first.heights, MIDDLE)
            if is_categorical := bool(self._specs[knob].choices):
                leaning[:, first.heights.mean(axis=0).argmax()] = 1
            for feature in (name for name in self._places if name != first.feature.name):
                for tilted in self._sketch(feature, leaning).tilted(is_categorical):
                    tilts.append(_Tilt(knob, draft.with_curves(knob, first, tilted)))
        return self._adding(draft, (await self._look(draft.config(), tilts, runs))[1])

    @staticmethod
    def _adding(draft: Draft, tilts: list[_Tilt]) -> Draft:
        for knob, tilted in tilts:
            draft = draft.with_curves(knob, *tilted.curves[knob])
        return draft

    async def _evolve(
        self, draft: Draft, runs: int, step: float, number: int, is_last: bool = False
    ) -> Draft:
        """CMA-ES. Each generation has runs of its own, which all its members share.

        The result is the average of the later generations' means, since each of them is noisy.
        """
        size = int(np.clip(runs // _GENERATIONS[0], *_POPULATION))
        each = max(math.ceil(runs / (size * _GENERATIONS[1])), 1)
        seed = tuning_seed(self._running.scenario.seed, number, "policy")
        strategy = CMA(draft.point, step, seed=seed, population_size=size, cov=draft.covariance)
        stream, means = training_stream(self._running.scenario, POLICIES), [draft.point]
        for generation in range(runs // (size * each)):
            points = [strategy.ask() for _ in range(size)]
            own = _part_of(stream, number * _STRIDE + generation * each)
            self.spent += size * each
            costs = await Ledger(self._running, RACE, own).means(
                [draft.at(point).config() for point in points], each
            )
            ranks = np.searchsorted(np.sort(costs), costs) / size
            outside = np.maximum(abs(np.array(points) - MIDDLE) - MIDDLE - _OVERSHOOT, 0)
            strategy.tell(list(zip(points, ranks + _PULL * (outside**2).sum(axis=1), strict=True)))
            means.append(strategy.mean.copy())
        later = len(means) * (2 if is_last else 4) // 5  # an earlier one is still on its way
        return draft.at(np.mean(means[later:], axis=0))

    async def _pruned(self, draft: Draft, runs: int) -> Config:
        """Without the curves that, all together, seem to gain less than a quarter of the margin."""
        racing, full = self._racing, draft.config()
        if runs < 2 * _PROBES:
            return full
        limit = self.spent + runs
        await self._means(racing, [full], _PROBES)
        simpler = list(self._simpler(draft, full))
        if (each := (limit - self.spent) // (len(simpler) + len(draft.curves))) < 2 * _GLANCE:
            return full
        *means, bar = await self._means(racing, [*(config for _, config in simpler), full], each)
        kept, changed = full, set()
        for mean, (knob, config) in sorted(zip(means, simpler, strict=True), key=lambda p: p[0]):
            if knob.knob not in changed and mean < bar + racing.margin / 4:
                changed.add(knob.knob)
                with suppress(InputError):  # it does not go with another knob's change
                    both = knob.as_in(kept, config)
                    if (await self._means(racing, [both], each))[0] < bar + racing.margin / 4:
                        kept = both
        return kept

    def _simpler(self, draft: Draft, full: Config) -> Iterator[tuple[Alternatives, Config]]:
        """Each knob without its second curve, blind to the state, or as in the favourite."""
        traces = self._racing.ledger.traces(full, _PROBES)
        for name, (first, *second) in draft.curves.items():
            knob, configs = Alternatives(self._target, name), []
            with suppress(InputError):
                configs += [draft.with_curves(name, first).config()] * len(second)
                if (value := knob.typical_value(traces)) is not None:
                    configs += [knob.fixed_at(full, value)]
                    if self._specs[name].choices:
                        configs += knob.controller_starts(full, MIXTURE, value, traces)[-1:]
                if control_of(self._favourite, name) != STATIC:
                    configs += [knob.as_in(full, self._favourite)]
            yield from ((knob, config) for config in distinct(configs))

    async def _means(self, racing: Racing, configs: list[Config], runs: int) -> list[float]:
        for key in {(racing.ledger, key_of(config)) for config in configs}:
            paid = self._paid.get(key, 0)
            self.spent, self._paid[key] = self.spent + max(runs - paid, 0), max(runs, paid)
        return await racing.ledger.means(configs, runs)


def _part_of(stream: Stream, first: int) -> Stream:
    """Its runs from this position on, stored under a number of their own."""
    number = -1 - first
    return replace(stream, number=number, at=lambda position: stream.at(first + position))
