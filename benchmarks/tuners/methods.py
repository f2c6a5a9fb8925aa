"""The tuners. Each takes a task, a number of runs and a seed, and returns its winner."""

import logging
import math
import subprocess
import tempfile
import warnings
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any
from unittest.mock import patch

import ConfigSpace as cs
import numpy as np
from scipy.stats import wilcoxon

from aosconf.campaign.plan.seeds import Blocks
from aosconf.core.parameters import Config
from aosconf.space.configspace import values_of
from aosconf.space.formats.irace import writing
from aosconf.space.formats.irace.computed import choices_of
from tuners.task import Task


def aosconf(task: Task, runs: int, seed: int, lag: int | None = None) -> Config:
    """It hears of each result `lag` trials late: by default 8 at 500 runs, and 32 at 2,000."""
    from aosconf.campaign.tuner import Tuner

    lag = lag or max(8, runs // 62)
    starts = [task.space.get_default_configuration()]
    tuner = Tuner(task.space, starts, len(task.train), seed, task.is_bounded)
    tuner.extend(runs)
    pending: deque[Any] = deque()
    for asked in range(1, runs + 1):
        pending.append(tuner.ask())
        while len(pending) >= (lag if asked < runs else 1):
            request = pending.popleft()
            config = values_of(request.configuration)
            tuner.tell(request, *task.run(config, request.instance, request.seed))
    return values_of(tuner.incumbent.configuration)


def random(task: Task, runs: int, seed: int) -> Config:
    """The default and then random configurations, all on the same √runs / 2 runs."""
    each, blocks = round(runs**0.5 / 2), Blocks(len(task.train), seed)
    task.space.seed(seed)
    drawn = task.space.sample_configuration(runs // each - 1)
    configs = map(values_of, [task.space.get_default_configuration(), *drawn])
    return min(configs, key=lambda c: sum(task.run(c, *blocks[b])[0] for b in range(each)))


def irace(task: Task, runs: int, seed: int) -> Config:
    def answer(config: Config, instance: int, run_seed: int, _: float) -> list[float]:
        return [task.run(config, instance, run_seed)[0]]

    return irace_winner(
        task.space, answer, instances=len(task.train), maxExperiments=runs, seed=seed
    )


def irace_winner(
    space: cs.ConfigurationSpace,
    answer: Callable[[Config, int, int, float], list[float]],
    **settings: float,
) -> Config:
    """The R package. This process answers its runs, so that none needs a process of its own.

    `answer` gets a configuration, an instance, a seed and a bound. It gives the cost, and may add
    the time.
    """
    files = {
        "parameters.txt": writing.parameter_table(space),
        "forbidden.txt": writing.forbidden_lines(space),
        "configurations.txt": writing.configuration_table(
            space, [values_of(space.get_default_configuration())]
        ),
    }
    settings["digits"] = writing.digits_of(space)
    script = str(Path(__file__).with_name("irace.R"))
    command = ["Rscript", script, *(f"{name}={value}" for name, value in settings.items())]
    readers = {name: _reader(parameter) for name, parameter in space.items()}
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, cwd=folder, text=True, **pipes) as process:
            for line in process.stdout:
                if not line.startswith(("run\t", "winner\t")):
                    continue
                word, instance, run_seed, bound, *texts = line.rstrip("\n").split("\t")
                pairs = zip(readers.items(), texts, strict=True)
                config = {name: read(text) for (name, read), text in pairs if text != "NA"}
                if word == "winner":
                    return config
                limit = math.inf if bound == "NA" else float(bound)
                numbers = answer(config, int(instance), int(float(run_seed)), limit)
                print(*map(float, numbers), file=process.stdin, flush=True)
    raise RuntimeError("irace named no winner.")


# Where costs tie, scipy would choose a permutation test that takes a hundred times as long.
@patch("scipy.stats.wilcoxon", partial(wilcoxon, method="exact"))
def tpe(task: Task, runs: int, seed: int) -> Config:
    """Optuna's TPE with its Wilcoxon pruner, as its tutorial for sets of instances has them.

    A configuration gets up to √runs runs. The winner is the best that was not pruned.
    """
    import optuna

    optuna.logging.set_verbosity(logging.ERROR)
    warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
    study = optuna.create_study(
        sampler=optuna.samplers.TPESampler(seed=seed),
        pruner=optuna.pruners.WilcoxonPruner(p_threshold=0.1),
    )
    study.enqueue_trial(values_of(task.space.get_default_configuration()))
    most, blocks, rng = round(runs**0.5), Blocks(len(task.train), seed), np.random.default_rng(seed)
    finished = []
    while runs:
        trial, costs = study.ask(), []
        if (config := _suggested(trial, task.space)) is None:
            study.tell(trial, state=optuna.trial.TrialState.PRUNED)
            continue
        for block in rng.permutation(most)[:runs].tolist():
            costs.append(task.run(config, *blocks[block])[0])
            trial.report(costs[-1], block)
            if trial.should_prune():
                break
        runs -= len(costs)
        study.tell(trial, fmean(costs))
        if len(costs) == most:
            finished.append((fmean(costs), config))
    return min(finished, key=lambda pair: pair[0])[1]


def smac(task: Task, runs: int, seed: int) -> Config:
    """As it comes, with each instance's index as its feature, and without saving its state."""
    from smac import AlgorithmConfigurationFacade as Facade
    from smac import Scenario
    from smac.runhistory import TrialValue

    features = {str(i): [i] for i in range(len(task.train))}
    with tempfile.TemporaryDirectory() as folder:
        scenario = Scenario(
            task.space,
            output_directory=Path(folder),
            n_trials=runs,
            instances=list(features),
            instance_features=features,
            seed=seed,
        )
        tuner = Facade(scenario, overwrite=True, logging_level=False)
        for _ in range(runs):
            info = tuner.ask()
            cost, _ = task.run(values_of(info.config), int(info.instance), info.seed)
            tuner.tell(info, TrialValue(cost), save=False)
        return values_of(tuner.intensifier.get_incumbent())


def quick_smac(task: Task, runs: int, seed: int) -> Config:
    """The trials and the winner of `smac`, in less time."""
    from tuners.quick_smac import shortcuts

    with shortcuts():
        return smac(task, runs, seed)


def _reader(parameter: Any) -> Any:
    """From irace's text to a value."""
    if choices := choices_of(parameter):
        return {str(choice): choice for choice in choices}.__getitem__
    kind = type(parameter.lower)
    return lambda text: kind(min(max(float(text), parameter.lower), parameter.upper))


def _suggested(trial: Any, space: cs.ConfigurationSpace) -> Config | None:
    """None if the space forbids it."""
    config, vector = {}, np.full(len(space), np.nan)
    for index, (name, parameter) in enumerate(space.items()):  # parents come first
        if not all(c.satisfied_by_vector(vector) for c in space.parent_conditions_of[name]):
            continue
        if choices := choices_of(parameter):
            config[name] = trial.suggest_categorical(name, choices)
        else:
            suggest = trial.suggest_int if isinstance(parameter.lower, int) else trial.suggest_float
            config[name] = suggest(name, parameter.lower, parameter.upper, log=parameter.log)
        vector[index] = parameter.to_vector(config[name])
    return None if any(c.is_forbidden_vector(vector) for c in space.forbidden_clauses) else config
