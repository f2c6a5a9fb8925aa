"""What a `[target]` table declares of a program with several objectives."""

from typing import Any

from aosconf.algorithms.declared.objectives import Objectives, as_points
from aosconf.campaign.scenario.table import Table
from aosconf.problems.instances import find_file
from aosconf.problems.numbers import read_rows


def read_objectives(target: Table) -> dict[str, Any]:
    """The entries of its declaration, in the types of JSON. With one objective there are none."""
    given = {key: target.values.get(key) for key in ("reference", "front")}
    with target.about("objectives"):
        count, optimum = target.values.get("objectives", 1), target.values.get("optimum")
        objectives = Objectives.of(count, given["reference"], given["front"], optimum)
    if objectives is None:
        return {}

    def read(key: str, value: Any) -> Any:
        if key == "front" and isinstance(value, str):
            value = read_rows(find_file(value, target.folder), objectives.count)
        return as_points(key, value, objectives.count).tolist()

    for key, value in given.items():
        with target.about(key):
            if isinstance(value, dict):
                given[key] = {instance: read(key, each) for instance, each in value.items()}
            elif value is not None:
                given[key] = read(key, value)
    return {"objectives": objectives.count} | given
