"""Real GSM networks in the format of the COST 259 library (Eisenblätter 1998).

`syntax` splits a file into blocks, and `scenario` and `plans` read those. `pairs` works out what a
scenario asks of each two transceivers, which `model` turns into the network that is searched.
"""

from aosconf.core.filenames import plain_name
from aosconf.problems.fap.cost259.model import Cost259, new_problem
from aosconf.problems.fap.cost259.scenario import read_scenario
from aosconf.problems.instances import Find
from aosconf.problems.problem import Instance


def is_scenario(name: str) -> bool:
    return plain_name(name).endswith(".scen")


def locate(name: str, find: Find) -> Instance:
    return Instance(name, "fap", (find(name),))


def load(instance: Instance) -> Cost259:
    return new_problem(instance.name, read_scenario(instance.files[0]))
