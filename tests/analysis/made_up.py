"""Campaigns of made-up numbers, of any family and size."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from aosconf.algorithms.meter import TARGETS
from aosconf.analysis.campaign import Campaign, empty_table
from aosconf.analysis.verdict.comparison import Gain
from aosconf.analysis.verdict.findings import Findings, KnobFinding

STRATEGIES = ["rand/1", "rand/2", "best/1", "best/2", "current-to-pbest/1", "rand-to-best/2"]
CHOICES = {
    "mutation": STRATEGIES,
    "mutation.reward": ["compass", "auc", "immediate_success", "success_rate", "best_offspring"],
    "F.control": ["static", "earpc", "fuzzy"],
    "restart": [True, False],
}


def campaign(runs, kinds=None, trials=0, **fields):
    """A campaign around a table of test runs. With `trials`, its first two arms are tuned."""
    runs = pd.DataFrame(runs)
    defaults = {"seed": 1, "status": "ok", "seconds": 0.1}
    runs = runs.assign(**{name: value for name, value in defaults.items() if name not in runs})
    runs = runs.reindex(columns=empty_table("test_runs").columns)
    kinds = kinds or dict.fromkeys(runs["arm"], "unknown")
    tuned = list(kinds)[:2] if trials else []
    arms = [
        {
            "arm": arm,
            "kind": kind,
            "tuned": arm in tuned,
            "config": {"F": 0.5} | {name: choices[0] for name, choices in CHOICES.items()},
            "trials": trials * (arm in tuned),
            "tuner_seconds": 0.02 * trials * (arm in tuned),
            "target_seconds": 0.1 * trials * (arm in tuned),
        }
        for arm, kind in kinds.items()
    ]
    facts = {
        "name": "made-up",
        "target": "de",
        "family": None,
        "objective": "error",
        "budget": {"evaluations_per_dimension": 10_000},
        "scenario": 'target = "de"\n',
        "versions": {"aosconf": "0.1.0"},
        "tests_on_training_instances": False,
    }
    tables = {"arms": pd.DataFrame(arms), "test_runs": runs, **_tuning(tuned, trials)}
    return Campaign(**facts | tables | fields)


def gain(size, reach=0.1):
    """With an interval of `reach` to each side, and a margin of 0.5."""
    low, high, p = size - reach, size + reach, 0.001 if abs(size) > reach else 0.5
    return Gain(gain=size, runs=48, margin=0.5, p=p, low=low, high=high, at_least=low, at_most=high)


def with_knob(made, name, answer, advised_runs=None, **fields):
    """The campaign, with a study that found this for one knob. The first of its gains is best."""
    plain = dict.fromkeys(["level", "poor_value", "adaptive", "adaptation"])
    plain |= {"value": 0.3, "values": [0.3], "gains": {}, "not_ruled_out": []}
    plain["controller"] = next(iter(fields.get("gains", ())), None)
    knobs = [KnobFinding(name=name, answer=answer, **plain | fields)]
    return replace(made, findings=Findings(margin=0.5, knobs=knobs, advised_runs=advised_runs))


def costs_table(costs, instances):
    """Runs from an array of costs by arm, instance and seed."""
    arm, instance, seed = np.indices(costs.shape).reshape(3, -1)
    columns = {"instance": np.array(instances)[instance], "seed": seed, "cost": costs.ravel()}
    return pd.DataFrame({"arm": [f"arm{index}" for index in arm]} | columns)


def bbob_runs(arms, functions=(1, 8), instances=5, dimensions=(5,), traced=1):
    """Earlier arms converge faster and deeper. The first `traced` instances have a trace."""
    rng = np.random.default_rng(1)
    rows = []
    for rank, arm in enumerate(arms):
        for dimension, function, instance in np.ndindex(len(dimensions), len(functions), instances):
            d, f = dimensions[dimension], functions[function]
            budget = 10_000 * d
            depth = rng.normal(70 - 2 * f - 25 * rank / len(arms), 9)
            steps = rng.exponential(4 * d * f * (1 + rank / 3), TARGETS.size)
            hits = [
                int(hit) if index < depth and hit <= budget else None
                for index, hit in enumerate(np.cumsum(steps) + 1)
            ]
            reached = sum(hit is not None for hit in hits)
            evaluations = hits[-1] or budget
            error = 10 ** (2.2 - reached / 5)
            rows.append(
                {
                    "arm": arm,
                    "instance": f"bbob_f{f:03}_i{instance + 1:02}_d{d:02}",
                    "cost": math.log10(error),
                    "dimension": d,
                    "best": error,
                    "error": error,
                    "evaluations": evaluations,
                    "hits": hits,
                    "trace": trace(rng, evaluations) if rank and instance < traced else None,
                }
            )
    return pd.DataFrame(rows)


def discrete_runs(arms, instances=("a.dat", "b.dat"), seeds=5, optimum=1000.0, known=True):
    rng = np.random.default_rng(2)
    rows = []
    for (rank, arm), instance in ((a, i) for a in enumerate(arms) for i in instances):
        for seed in range(seeds):
            at = np.unique(np.geomspace(1, rng.integers(5_000, 10_000), 40).astype(int))
            gaps = 0.4 * at ** -rng.normal(0.6 - 0.2 * rank / len(arms), 0.05)
            costs = optimum + (abs(optimum) or 100) * gaps
            rows.append(
                {
                    "arm": arm,
                    "instance": instance,
                    "seed": seed,
                    "cost": gaps[-1],
                    "dimension": 20,
                    "best": costs[-1],
                    "error": costs[-1] - optimum if known else None,
                    "evaluations": 10_000,
                    "history": list(zip(at.tolist(), costs.tolist(), strict=True)),
                }
            )
    return pd.DataFrame(rows)


def trace(rng, evaluations, rows=150):
    progress = np.linspace(0.005, 1, rows)
    weights = np.exp(np.cumsum(rng.normal(0, 0.12, (rows, len(STRATEGIES))), axis=0))
    shares = (weights / weights.sum(axis=1, keepdims=True)).T
    cut = 0.5 + 0.3 * np.sin(5 * progress)
    columns = {
        "evaluations": np.ceil(progress * evaluations),
        "progress": progress,
        "best": 1 / progress,
        **{f"mutation={name}": share for name, share in zip(STRATEGIES, shares, strict=True)},
        "F": cut + rng.normal(0, 0.05, rows),
        "F.cut": cut,
        "F.weight1": progress,
        "F.weight2": 1 - progress,
        "diversity": 0.4 * (1 - progress) * rng.uniform(0.7, 1.1, rows),
        "diversity.lower": 0.25 * (1 - progress),
        "diversity.upper": 0.5 * (1 - progress),
    }
    return {name: values.tolist() for name, values in columns.items()}


def _tuning(arms, trials):
    rng = np.random.default_rng(3)
    names = ("trials", "configs", "incumbents", "ablation")
    rows = {name: [] for name in names}
    changes = [{}, {"F.control": "earpc", "F.low": 0.1}, {"CR": 0.9312345}, {"NP": 40}]
    for rank, arm in enumerate(arms):
        for trial in range(trials):
            rows["trials"].append((arm, trial, trial // 3, "x", 1, rng.normal(), "ok", 0.1, 1))
        for index in range(math.ceil(trials / 3)):
            config = {n: c[int(len(c) * rng.random() ** 2)] for n, c in CHOICES.items()}
            rows["configs"].append((arm, index, config | {"F": rng.random()}, 1))
        for trial in np.unique(np.geomspace(1, trials, 9)[:-1].astype(int)):
            rows["incumbents"].append((arm, trial, trial // 3, rank / 3 - math.log(trial) / 2, 1))
        for step, cost in enumerate((-1.0, -2.6, -3.1, -3.05)):
            rows["ablation"].append((arm, step, changes[step], cost + rank / 3, 48))
    return {name: pd.DataFrame(rows[name], columns=empty_table(name).columns) for name in names}
