"""The guaranteed convergence particle swarm. An entity is the personal best of its particle."""

import math

import numpy as np

from aosconf.algorithms.hmhh.constituents.table_i import scheduled
from aosconf.algorithms.hmhh.team import Constituent, Team, entity_of, fittest
from aosconf.control.controls import Controls
from aosconf.control.knob import Knob, observe, propose
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.copying import copy_row
from aosconf.core.floats import fill
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config
from aosconf.core.rng import fill_uniform
from aosconf.core.struct import Struct, bind

SOURCE = "van den Bergh and Engelbrecht 2002"
KNOBS = INERTIA, C1, C2 = (
    scheduled("inertia", "w: the share of its velocity that a particle keeps.", 0.9, 0.4, most=1),
    scheduled("c1", "A particle's pull towards its own best point.", 2.0, 0.7, most=3),
    scheduled("c2", "A particle's pull towards the best entity.", 0.7, 2.0, most=3),
)
PARAMETERS = ()
_SUCCESSES, _FAILURES = 15, 5
_SMALLEST_RADIUS = 1e-16


class Box(Struct):
    """Where the best particle searches."""

    radius: float = 0.01  # ρ, as a share of the problem's box
    streak: int = 0  # successes in a row, or failures if negative


class Swarm(Struct):
    team: Team
    inertia: Knob
    c1: Knob
    c2: Knob
    box: Box
    positions: FloatMatrix
    velocities: FloatMatrix
    left_at: Floats  # each entity's cost after the swarm last moved it
    noise: Floats
    leader: int = 0  # the best member


def build(team: Team, config: Config, controls: Controls) -> Constituent:
    """GCPSO: a particle swarm whose best particle samples a box around the best point."""
    capacity, dimension = team.trials.shape
    swarm = Swarm(
        team=team,
        inertia=controls.add(INERTIA, config, capacity),
        c1=controls.add(C1, config, capacity),
        c2=controls.add(C2, config, capacity),
        box=Box(),
        positions=np.zeros((capacity, dimension)),
        velocities=np.zeros((capacity, dimension)),
        left_at=np.full(capacity, math.nan),
        noise=np.zeros(2 * dimension),
    )
    return Constituent(team=team, breed=bind(_breed, swarm), learn=bind(_learn, swarm))


@kernel
def _breed(swarm: Swarm) -> None:
    team, pool, generation = swarm.team, swarm.team.pool, swarm.team.generation
    for knob in (swarm.inertia, swarm.c1, swarm.c2):
        propose(knob, generation)
    swarm.leader = 0
    for member in range(generation.size):
        if pool.costs[team.members[member]] < pool.costs[team.members[swarm.leader]]:
            swarm.leader = member
    best, widths = pool.points[fittest(pool)], team.widths
    r1, r2 = swarm.noise[: best.size], swarm.noise[best.size :]
    for member in range(generation.size):
        row, entity = team.members[member], entity_of(team, member)
        own, x, v = pool.points[row], swarm.positions[entity], swarm.velocities[entity]
        if pool.costs[row] != swarm.left_at[entity]:  # moved by another: it starts there, at rest
            copy_row(own, x)
            fill(v, 0.0)
        fill_uniform(generation.rng, swarm.noise)
        trial, w = team.trials[entity], swarm.inertia.values[member]
        if member == swarm.leader:
            for j in range(x.size):
                trial[j] = best[j] + w * v[j] + swarm.box.radius * widths[j] * (1 - 2 * r1[j])
        else:
            c1, c2 = swarm.c1.values[member], swarm.c2.values[member]
            for j in range(x.size):
                move = w * v[j] + c1 * r1[j] * (own[j] - x[j]) + c2 * r2[j] * (best[j] - x[j])
                trial[j] = x[j] + min(max(move, -widths[j]), widths[j])


@kernel
def _learn(swarm: Swarm) -> None:
    team, generation = swarm.team, swarm.team.generation
    for knob in (swarm.inertia, swarm.c1, swarm.c2):
        observe(knob, generation)
    for member in range(generation.size):
        entity = entity_of(team, member)
        trial, x, v = team.trials[entity], swarm.positions[entity], swarm.velocities[entity]
        for j in range(x.size):
            v[j], x[j] = trial[j] - x[j], trial[j]
        swarm.left_at[entity] = min(generation.parents[member], generation.offspring[member])
    resize(swarm.box, generation.offspring[swarm.leader] < team.pool.costs[fittest(team.pool)])


@kernel
def resize(box: Box, succeeded: bool) -> None:
    """Double the box after 15 successes in a row, and halve it after 5 failures."""
    box.streak = max(box.streak, 0) + 1 if succeeded else min(box.streak, 0) - 1
    if box.streak == _SUCCESSES:
        box.radius, box.streak = min(2 * box.radius, 1.0), 0
    elif box.streak == -_FAILURES:
        box.radius, box.streak = max(box.radius / 2, _SMALLEST_RADIUS), 0
