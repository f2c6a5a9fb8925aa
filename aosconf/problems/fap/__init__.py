"""Frequency assignment: fixed-spectrum instances, and GSM networks in two formats."""

from types import ModuleType

from aosconf.problems.discrete import Operators
from aosconf.problems.fap import cost259, ctr, gsm
from aosconf.problems.fap.crossover import CROSSOVERS
from aosconf.problems.fap.distance import DISTANCES
from aosconf.problems.fap.gsm_files import ENDINGS
from aosconf.problems.fap.mutation import MUTATIONS
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.region import KNOBS, STEPS
from aosconf.problems.fap.search import LOCAL_SEARCHES, REPAIRS
from aosconf.problems.instances import Find
from aosconf.problems.problem import Instance

OPERATORS = Operators(
    crossovers=CROSSOVERS,
    mutations=MUTATIONS,
    distances=DISTANCES,
    local_searches=LOCAL_SEARCHES,
    repairs=REPAIRS,
    knobs=KNOBS,
    context=KNOBS[STEPS].name,
    defaults={
        "ga": {
            "population_size": 20,
            "replacement": "plus",
            "crossover": "uniform",
            "mutation_rate": 0.0,
            "mutation_steps": 1,
        },
        "memetic": {
            "population_size": 56,
            "local_search": "auto",
            "replacement": "rmddc",
            "rmddc.initial": 0.4,
            "crossover_rate": 0.9,
            "mutation_rate": 0.0,
            "mutation_steps": 1,
        },
    },
    original_defaults={"memetic": {"local_search": "anneal", "anneal.schedule": "steady"}},
)


def locate(name: str, find: Find) -> Instance:
    return _format(name).locate(name, find)


def load(instance: Instance, backend: str) -> Fap:
    return _format(instance.name).load(instance)


def _format(name: str) -> ModuleType:
    if cost259.is_scenario(name):
        return cost259
    return gsm if name.lower().endswith(ENDINGS[0]) else ctr
