"""A run on a built-in problem whose local searches share several threads.

The main thread breeds a whole generation, and deals its candidates out in turn. Each thread has
its own local search and random numbers, and the candidates are counted in their order once all
are finished. So the speed of the threads decides nothing.

Since Python hands out each candidate here, it can also time them, for the controllers' effort.
"""

import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from aosconf.algorithms.budget import MOST_EVALUATIONS
from aosconf.algorithms.discrete.assembly import Assembly
from aosconf.algorithms.discrete.best import keep_if_best, outcome_of
from aosconf.algorithms.discrete.engine import (
    Engine,
    admit,
    begin_generation,
    conceive,
    end_generation,
)
from aosconf.algorithms.discrete.improvement import Improver, improve
from aosconf.algorithms.discrete.parameters import THREADS, Declaration
from aosconf.algorithms.discrete.population import genes_of
from aosconf.algorithms.discrete.search import DiscreteSearch
from aosconf.algorithms.meter import Meter, count, remaining
from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.native.threads import unlocked
from aosconf.core.parameters import Config
from aosconf.core.struct import Struct
from aosconf.problems.discrete import BuiltInProblem, Evaluate

# Between looks at the clock. The threads wait for each other then, so it spans several pauses.
_SLICE_SECONDS = 0.05


class _Work(Struct):
    engine: Engine
    evaluate: Evaluate
    threads: int
    costs: Ints  # by position
    best_genes: Ints


class _Worker(Struct):
    work: _Work
    improver: Improver
    position: int = 0  # of its first unfinished candidate


def weighs_effort(declaration: Declaration, config: Config, meter: Meter) -> bool:
    """Whether a controller chooses among searches of unequal length, and only seconds are spent."""
    is_chosen = any(phase.name not in config for phase in declaration.phases)
    return is_chosen and meter.limit > MOST_EVALUATIONS


class ThreadedSearch(DiscreteSearch):
    def __init__(
        self,
        declaration: Declaration,
        problem: BuiltInProblem,
        config: Config,
        meter: Meter,
        seed: int,
    ) -> None:
        assembly = Assembly(declaration, problem, config, seed)
        super().__init__(assembly, meter)
        self.problem = problem
        threads = min(config[THREADS.name], assembly.capacity)
        self._work = _Work(
            engine=self.engine,
            evaluate=problem.evaluator(),
            threads=threads,
            costs=np.zeros(2 * assembly.capacity, np.int64),
            best_genes=np.zeros(problem.dimension, np.int64),
        )
        self._workers = [
            _Worker(work=self._work, improver=assembly.improver(stream=1 + k))
            for k in range(threads)
        ]
        self.engine.generation.has_effort = weighs_effort(declaration, config, meter)
        self._pool = ThreadPoolExecutor(max(threads - 1, 1))  # its threads end when it is dropped
        # Before there is a generation these do nothing, but load their kernels.
        _work_on_next(self._workers[0])
        _collect(self._work)

    def advance(self, until: int) -> None:
        """One slice of time, or less if the generation ends. No thread works between calls."""
        engine, (own, *others) = self.engine, self._workers
        is_due = engine.meter.evaluations < until and remaining(engine.meter) > 0
        if _breed_all(engine, is_due and engine.missing == 0):
            engine.generation.effort[:] = 0
            for k, worker in enumerate(self._workers):
                turn = (k - engine.meter.evaluations) % self._work.threads
                worker.position = engine.population.count + turn
        if not is_due:
            return
        deadline = time.perf_counter() + _SLICE_SECONDS
        elsewhere = [self._pool.submit(_work_until, worker, deadline) for worker in others]
        if all([_work_until(own, deadline), *(future.result() for future in elsewhere)]):
            _collect(self._work)

    def outcome(self) -> dict[str, Any]:
        self._cut_short()
        return outcome_of(self.problem, self._work.best_genes)

    def _cut_short(self) -> None:
        """If time ran out within a generation, count what each thread had reached."""
        work, engine = self._work, self.engine
        if engine.meter.time_share < 1:
            return
        first = engine.population.count
        for position in range(first, first + engine.missing):
            worker = next(w for w in self._workers if (position - w.position) % work.threads == 0)
            if position < worker.position + worker.improver.is_busy:
                _enter(work, position, work.evaluate(genes_of(engine.population, position)))
        engine.missing = 0


def _work_until(worker: _Worker, deadline: float) -> bool:
    """Whether the worker has finished all its candidates."""
    engine, began = worker.work.engine, time.perf_counter()
    effort, first = engine.generation.effort, engine.population.size
    while True:
        offspring = worker.position - first
        is_done, now = _work_on_next(worker), time.perf_counter()
        if 0 <= offspring < effort.size:
            effort[offspring] += now - began
        if is_done or now >= deadline:
            return is_done
        began = now


@kernel
def _breed_all(engine: Engine, is_due: bool) -> bool:
    if is_due:
        begin_generation(engine)
        for i in range(engine.missing):
            conceive(engine, engine.population.count + i)
    return is_due


@unlocked
@kernel
def _work_on_next(worker: _Worker) -> bool:
    """Work until a candidate is finished or its search pauses. Says whether none is left."""
    work, engine = worker.work, worker.work.engine
    end = engine.population.count + engine.missing
    if worker.position < end and improve(worker.improver, engine, worker.position, work.threads):
        work.costs[worker.position] = work.evaluate(genes_of(engine.population, worker.position))
        worker.position += work.threads
    return worker.position >= end


@kernel
def _collect(work: _Work) -> None:
    """Admit the finished generation, unless one of its candidates ends the run."""
    engine = work.engine
    while engine.missing and remaining(engine.meter):
        position = engine.population.count
        _enter(work, position, work.costs[position])
        admit(engine, work.costs[position])
        if engine.missing == 0:
            end_generation(engine)


@kernel
def _enter(work: _Work, position: int, cost: int) -> None:
    engine = work.engine
    keep_if_best(engine, position, cost, work.best_genes)
    count(engine.meter, engine.population.unit * engine.best_cost)
