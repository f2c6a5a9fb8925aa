"""Stock SMAC's decisions, reached sooner. `tuner_quality.py --check-smac` shows that they agree.

SMAC 2.4.1 clears room for a million leaves in each tree, asks its forest about one configuration,
tree and instance at a time, and keeps sets of runs in lists. A table of many tunings would take
days. No timing uses these shortcuts.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import joblib
import numpy as np
from smac.intensifier import Intensifier
from smac.main.config_selector import ConfigSelector
from smac.model.random_forest.random_forest import EPMRandomForest
from smac.runhistory import TrialInfo

_ROWS = 20_000  # that a tree is given at once
_stock_fit = EPMRandomForest.fit


@contextmanager
def shortcuts() -> Iterator[None]:
    with (
        joblib.parallel_config("sequential"),
        patch.object(EPMRandomForest, "fit", _fit),
        patch.object(EPMRandomForest, "predict_marginalized_over_instances_batch", _tree_means),
        patch.object(ConfigSelector, "_get_x_best", _best_predicted),
        patch.object(Intensifier, "_get_next_trials", _next_trials),
    ):
        yield


def _fit(forest: Any, rows: np.ndarray, costs: np.ndarray) -> None:
    forest.max_leaf_nodes = len(rows) + 1
    _stock_fit(forest, rows, costs)


def _tree_means(forest: Any, configs: np.ndarray, features: np.ndarray, _: bool) -> np.ndarray:
    """Each tree's mean over the instances. `cumsum` adds them in SMAC's order."""
    count, means = len(features), []
    for part in np.array_split(configs.astype("f4"), 1 + len(configs) * count // _ROWS):
        rows = np.hstack([part.repeat(count, 0), np.tile(features.astype("f4"), (len(part), 1))])
        costs = np.array([tree.tree_.predict(rows) for tree in forest.estimators_])
        means.append((costs.reshape(len(costs), -1, count) / count).cumsum(axis=2)[..., -1].T)
    return np.ascontiguousarray(np.vstack(means))


def _best_predicted(selector: Any, configs: np.ndarray) -> tuple[np.ndarray, float]:
    means = selector._model.predict_marginalized(configs)[0].ravel()
    return configs[means.argmin()], means.min()


def _next_trials(
    racer: Any, config: Any, *, N: int | None = None, from_keys: Any = None, shuffle: bool = True
) -> list[TrialInfo]:
    """For trials that are told as soon as they are asked for, so that none is running."""
    keys = racer.get_instance_seed_keys_of_interest()
    if from_keys is not None:
        wanted = {(key.instance, key.seed) for key in from_keys}
        keys = [key for key in keys if (key.instance, key.seed) in wanted]
    done = {(k.instance, k.seed) for k in racer.runhistory.get_instance_seed_budget_keys(config)}
    left = [key for key in keys if (key.instance, key.seed) not in done]
    if shuffle:
        left = racer._reorder_instance_seed_keys(left)
    if N is not None:
        left = left[: N - (len(keys) - len(left))]
    return [TrialInfo(config, key.instance, key.seed) for key in left]
