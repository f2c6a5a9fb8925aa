"""Every method on a scenario's training instances.

A campaign holds at most 1,000 arms, so the scenario's runner makes these runs outside one.
"""

import hashlib
import io
import itertools
import json
import logging
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from aosconf.campaign.plan.seeds import run_seed
from aosconf.campaign.runners.trial import Runner, Trial
from aosconf.campaign.scenario import Scenario
from aosconf.control.aos.controller import FAMILIES
from aosconf.control.aos.probability import PROBABILITIES
from aosconf.core.arrays import FloatMatrix
from aosconf.core.output.atomic import write_atomically
from aosconf.core.parameters import Config
from aosconf.problems.problem import Instance

COMPONENTS = [family.name for family in FAMILIES]
METHODS = pd.DataFrame(itertools.product(*(f.names for f in FAMILIES)), columns=COMPONENTS)

_log = logging.getLogger(__name__)


def config_of(method: pd.Series) -> Config:
    """The probability rule takes its own defaults, since DE's keep the choice nearly uniform."""
    own = {p.name: p.default for p in PROBABILITIES[method["probability"]].parameters}
    values = {"control": "aos", **method[COMPONENTS], **own}
    return {f"mutation.{name}": value for name, value in values.items()}


def sweep(
    scenario: Scenario, configs: list[Config], runs: int, folder: Path, workers: int | None
) -> pd.DataFrame:
    """The mean cost of each configuration (row) on each training instance (column).

    Every run has a seed of its own. The folder keeps an instance's costs once they are all known,
    and they are not run again.
    """
    asked = [configs, runs, repr(scenario.budget), scenario.objective, scenario.seed]
    digest = hashlib.sha256(json.dumps(asked).encode()).hexdigest()[:8]
    files = {instance.name: folder / digest / f"{instance.name}.npy" for instance in scenario.train}
    missing = {n: i for n, i in enumerate(scenario.train) if not files[i.name].exists()}
    measure = partial(_measure, scenario.runner, configs, runs, int(digest, 16))
    with ProcessPoolExecutor(workers) as pool:
        for name, costs in pool.map(measure, missing, missing.values()):
            np.save(data := io.BytesIO(), costs)
            write_atomically(files[name], data.getvalue())
            _log.info("%d runs on %s", costs.size, name)
    return pd.DataFrame({name: np.load(file).mean(axis=1) for name, file in files.items()})


def _measure(
    runner: Runner, configs: list[Config], runs: int, seed: int, number: int, instance: Instance
) -> tuple[str, FloatMatrix]:
    repeated = (config for config in configs for _ in range(runs))
    costs = [
        runner.run(Trial(config, instance, run_seed(seed, run, number))).cost
        for run, config in enumerate(repeated)
    ]
    return instance.name, np.reshape(costs, (-1, runs))
