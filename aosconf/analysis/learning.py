"""What a tuner's trials show: how good its incumbents were, and what it chose to try."""

from collections import Counter

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import lsqr

from aosconf.analysis.failures import SECONDS
from aosconf.analysis.study import Study

_CONFIGURATION = ["arm", "repeat", "config_id"]  # the columns that identify one


def incumbent_costs(study: Study) -> pd.DataFrame:
    """The incumbents, with costs that can be compared although their instances differ.

    One that has no successful trial keeps its recorded cost.
    """
    counted = ["ok", "timeout"] if study.objective == SECONDS else ["ok"]  # a cap is no cost
    trials = study.trials[study.trials["status"].isin(counted)]
    fitted = {
        (*tuning, config_id): cost
        for tuning, own in trials.groupby(["arm", "repeat"])
        for config_id, cost in _on_an_average_instance(own).items()
    }
    incumbents = study.incumbents.sort_values("trial", kind="stable")
    rows = incumbents[[*_CONFIGURATION, "cost"]].to_numpy()
    return incumbents.assign(cost=[fitted.get(tuple(key), cost) for *key, cost in rows])


def _on_an_average_instance(trials: pd.DataFrame) -> pd.Series:
    """Each configuration's c in the least-squares fit of cost = c + the instance's difficulty."""
    config, config_ids = pd.factorize(trials["config_id"])
    instance, _ = pd.factorize(trials["instance"])
    rows, ones = np.arange(len(trials)), np.ones(len(trials))
    terms = [sparse.csr_array((ones, (rows, column))) for column in (config, instance)]
    costs = trials["cost"].to_numpy(float)
    fit = lsqr(sparse.hstack(terms), costs - costs.mean(), atol=1e-10, btol=1e-10)[0]
    own, difficulty = np.split(fit, [config_ids.size])
    return pd.Series(costs.mean() + own + difficulty.mean(), config_ids)


def sampled_choices(study: Study) -> pd.DataFrame:
    """For each arm, categorical `parameter` and `choice`: its `configurations` and `trials`.

    `share` is of the trials in which the parameter was active. One with a single choice is left
    out.
    """
    runs = study.trials.groupby(_CONFIGURATION).size().to_dict()
    configurations: Counter[tuple[str, str, str]] = Counter()
    trials: Counter[tuple[str, str, str]] = Counter()
    for arm, *key, config in study.configs[[*_CONFIGURATION, "config"]].to_numpy():
        if count := runs.get((arm, *key)):
            for name, value in config.items():
                if isinstance(value, str | bool):
                    configurations[arm, name, str(value)] += 1
                    trials[arm, name, str(value)] += count
    rows = [(*key, configurations[key], trials[key]) for key in sorted(trials)]
    table = pd.DataFrame(rows, columns=["arm", "parameter", "choice", "configurations", "trials"])
    by_parameter = table.groupby(["arm", "parameter"])["trials"]
    table = table.assign(share=table["trials"] / by_parameter.transform("sum"))
    return table[by_parameter.transform("size") > 1]
