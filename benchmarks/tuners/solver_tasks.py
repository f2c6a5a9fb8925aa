"""Other people's solvers, on instances small enough for a run to take about a millisecond.

Each is limited by a count of its work and never by the clock.
"""

import math
import warnings
from typing import Any

import ConfigSpace as cs
import numpy as np

from aosconf.core.parameters import Config
from tuners.task import Task

_CADICAL_SWITCHES = {  # with CaDiCaL's defaults
    "bump": 1,
    "bumpreason": 1,
    "forcephase": 0,
    "lucky": 1,
    "minimize": 1,
    "phase": 1,
    "rephase": 1,
    "restartreusetrail": 1,
    "reverse": 0,
    "score": 1,
    "stabilizeonly": 0,
}
_CADICAL_NUMBERS = {  # the range that is tuned, and the default
    "reduceint": (10, 1000, 300),
    "reducetarget": (10, 100, 75),
    "reducetier1glue": (1, 10, 2),
    "restartint": (1, 1000, 2),
    "restartmargin": (1, 100, 10),
    "scorefactor": (500, 1000, 950),
    "emagluefast": (2, 1000, 33),
    "stabilizeint": (10, 10_000, 1000),
    "reluctant": (4, 4096, 1024),
}


def cadical_space() -> cs.ConfigurationSpace:
    space = cs.ConfigurationSpace()
    space.add(cs.Categorical(name, [0, 1], default=on) for name, on in _CADICAL_SWITCHES.items())
    space.add(cs.Categorical("chrono", [0, 1, 2], default=1))
    space.add(cs.Categorical("shrink", [0, 1, 2, 3], default=3))
    for name, (low, high, default) in _CADICAL_NUMBERS.items():
        space.add(cs.Integer(name, (low, high), default=default, log=high > 10 * low))
    return space


def cadical() -> Task:
    """CaDiCaL 1.9.5 on random 3-SAT with 30 to 70 variables: costs of unequal scale.

    The cost is the number of propagations. The seed shuffles the variables' names and signs.
    """
    from pysat.solvers import Cadical195

    def cost(config: Config, clauses: np.ndarray, seed: int) -> float:
        rng, size = np.random.default_rng(seed), abs(clauses).max()
        names = (rng.permutation(size) + 1) * rng.choice([-1, 1], size)
        with Cadical195() as solver:
            solver.configure(dict(config))
            for clause in (np.sign(clauses) * names[abs(clauses) - 1]).tolist():
                solver.add_clause(clause)
            solver.solve()
            return float(solver.accum_stats()["propagations"])

    def instance(number: int) -> np.ndarray:
        rng = np.random.default_rng(number)
        size = int(rng.integers(30, 71))
        variables = rng.random((round(4.3 * size), size)).argsort(axis=1)[:, :3] + 1
        return variables * rng.choice([-1, 1], variables.shape)

    instances = [instance(number) for number in range(400)]
    return Task(cadical_space(), cost, instances[:100], instances[100:])


def pyvrp() -> Task:
    """PyVRP's iterated local search on 30 clients with time windows, for 15,000 evaluated moves.

    The cost is the routes' length, in percent of that of a trip to each client alone. A run that
    finds no feasible routes fails, and costs 100.
    """
    import pyvrp as vrp
    from pyvrp import search

    warnings.simplefilter("ignore", vrp.exceptions.PenaltyBoundWarning)
    operators = ["Relocate2", "Swap11", "Swap21", "Swap22", "SwapTails"]
    space = cs.ConfigurationSpace()
    space.add(cs.Categorical(name, ["on", "off"]) for name in [*operators, "symmetric", "polish"])
    space.add(
        cs.Integer("neighbours", (2, 50), default=50, log=True),
        cs.Float("wait_weight", (0, 2), default=0.2),
        cs.Integer("least_perturbations", (1, 10), default=1),
        cs.Integer("more_perturbations", (0, 30), default=24),
        cs.Integer("history", (1, 300), default=300, log=True),
        cs.Integer("penalty_interval", (1, 500), default=500, log=True),
        cs.Float("penalty_increase", (1, 5), default=1.5),
        cs.Float("penalty_decrease", (0.05, 1), default=0.9),
        cs.Float("target_feasible", (0.05, 0.95), default=0.65),
        cs.Float("max_penalty", (0.2, 1e5), default=1e5, log=True),
    )

    def cost(config: Config, instance: tuple[Any, int], seed: int) -> float:
        (data, star), rng, moves = instance, vrp.RandomNumberGenerator(seed=seed), 0
        near = search.NeighbourhoodParams(
            config["wait_weight"], config["neighbours"], config["symmetric"] == "on"
        )
        least = config["least_perturbations"]
        shaking = search.PerturbationParams(least, least + config["more_perturbations"])
        local = search.LocalSearch(
            data, rng, search.compute_neighbours(data, near), search.PerturbationManager(shaking)
        )
        for name in ["Relocate1", *(name for name in operators if config[name] == "on")]:
            local.add_operator(getattr(search, name)(data))

        def counted(*arguments: Any, **options: Any) -> Any:
            nonlocal moves
            solution = local(*arguments, **options)
            moves += 500 + local.statistics.num_moves  # an iteration has a price of its own
            return solution

        rules = vrp.PenaltyParams(
            config["penalty_interval"],
            config["penalty_increase"],
            config["penalty_decrease"],
            config["target_feasible"],
            max_penalty=config["max_penalty"],
        )
        penalties = vrp.PenaltyManager(rules.midpoint_penalties(data), rules)
        first = counted(vrp.Solution.make_random(data, rng), penalties.max_cost_evaluator(), True)
        settings = vrp.IteratedLocalSearchParams(
            history_length=config["history"], exhaustive_on_best=config["polish"] == "on"
        )
        solver = vrp.IteratedLocalSearch(data, penalties, counted, first, settings)
        return 100 * solver.run(lambda _: moves >= 15_000, collect_stats=False).cost() / star

    def instance(number: int) -> tuple[Any, int]:
        rng, model = np.random.default_rng(number), vrp.Model()
        points = np.vstack([(500, 500), rng.integers(0, 1000, (30, 2))])
        distances = np.linalg.norm(points[:, None] - points, axis=2).round().astype(int)
        places = [model.add_location(*point) for point in points.tolist()]
        model.add_depot(places[0])
        model.add_vehicle_type(12, capacity=40)
        for place in places[1:]:
            opens, load = int(rng.integers(0, 3000)), int(rng.integers(1, 10))
            model.add_client(place, load, service_duration=50, tw_early=opens, tw_late=opens + 1000)
        for (i, j), distance in np.ndenumerate(distances):
            model.add_edge(places[i], places[j], int(distance), int(distance))
        return model.data(), int(2 * distances[0].sum())

    instances = [instance(number) for number in range(80)]
    return Task(space, cost, instances[:20], instances[20:], penalty=100.0)


def modcma() -> Task:
    """Modular CMA-ES on four bbob functions in 4 dimensions, for 300 evaluations.

    The space is mostly choices. The cost is the logarithm of the error. A few modules carry state
    from one run into the next, so the seed does not always fix the result.
    """
    import ioh
    from modcma import c_maes

    options = c_maes.options
    modules = {
        "mirrored": (options.Mirror, "NONE MIRRORED PAIRWISE"),
        "weights": (options.RecombinationWeights, "DEFAULT EQUAL EXPONENTIAL"),
        "ssa": (options.StepSizeAdaptation, "CSA TPA MSR XNES MXNES LPXNES PSR"),
        "bound_correction": (options.CorrectionMethod, "NONE MIRROR SATURATE TOROIDAL"),
        "matrix_adaptation": (options.MatrixAdaptationType, "COVARIANCE NONE MATRIX SEPARABLE"),
        "sample_transformation": (options.SampleTranformerType, "GAUSSIAN SCALED_UNIFORM LAPLACE"),
    }
    switches = ["active", "elitist", "sequential_selection", "threshold_convergence"]
    space = cs.ConfigurationSpace({name: names.split() for name, (_, names) in modules.items()})
    space.add(cs.Categorical(name, ["off", "on"]) for name in switches)
    space.add(
        cs.Integer("offspring", (4, 40), default=7, log=True),
        cs.Float("parent_share", (0.1, 0.5), default=0.5),
        cs.Float("sigma0", (0.05, 5), default=2, log=True),
    )

    def cost(config: Config, problem: Any, seed: int) -> float:
        chosen = c_maes.parameters.Modules()
        for name, (kind, _) in modules.items():
            setattr(chosen, name, getattr(kind, config[name]))
        for name in switches:
            setattr(chosen, name, config[name] == "on")
        problem.reset()
        c_maes.utils.set_seed(seed)
        settings = c_maes.parameters.Settings(
            4,
            chosen,
            budget=300,
            sigma0=config["sigma0"],
            lambda0=config["offspring"],
            mu0=max(1, int(config["parent_share"] * config["offspring"])),
            x0=np.zeros(4),
            lb=np.full(4, -5.0),
            ub=np.full(4, 5.0),
        )
        c_maes.ModularCMAES(settings).run(problem)
        return math.log10(max(problem.state.current_best.y - problem.optimum.y, 1e-8))

    def problems(instances: range) -> list[Any]:
        return [ioh.get_problem(f, i, 4) for f in (1, 8, 10, 14) for i in instances]

    return Task(space, cost, problems(range(1, 2)), problems(range(2, 17)), penalty=8.0)
