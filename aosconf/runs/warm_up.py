"""Compiles a target before its runs, so that no clock counts the compiler's time."""

import random

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.driver import solve
from aosconf.algorithms.target import Target
from aosconf.core.parameters import Choice, Config
from aosconf.core.schema import Schema
from aosconf.problems.problem import Problem


def warm_up_core(target: Target, problem: Problem) -> None:
    """What the defaults need, most of which every configuration does."""
    _evaluate_once(target, problem, {})


def warm_up(target: Target, problem: Problem) -> None:
    """Make one evaluation with each value of each choice. A smaller problem does it sooner.

    The order is random, so workers that warm up together share the work through the cache.
    """
    configs = [
        activating(target.schema, parameter.name) | {parameter.name: value}
        for parameter in target.schema
        if isinstance(parameter, Choice) and not _is_optional(target.schema, parameter.name)
        for value in parameter.choices
    ]
    random.SystemRandom().shuffle(configs)
    for values in configs:
        _evaluate_once(target, problem, values)


def _evaluate_once(target: Target, problem: Problem, values: Config) -> None:
    solve(target, problem, target.schema.resolve(values), Budget(1), 0, record=True)


def _is_optional(schema: Schema, name: str) -> bool:
    return any(schema[other].default is None for other in (name, *schema[name].parents))


def activating(schema: Schema, name: str) -> Config:
    """Choices under which a parameter is active."""
    values: Config = {}
    for parent, choices in schema[name].condition[0]:
        values |= activating(schema, parent) | {parent: choices[0]}
    return values
