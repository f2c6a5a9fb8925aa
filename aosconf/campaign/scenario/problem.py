"""The `problem` of a scenario: a user's own, for a built-in target."""

from aosconf.campaign.runners.objectives import OBJECTIVES
from aosconf.campaign.runners.own import NO_INSTANCE
from aosconf.campaign.runners.problem import ProblemRunner, own_problem
from aosconf.campaign.scenario.measure import read_budget, read_objective
from aosconf.campaign.scenario.table import Table
from aosconf.core.usercode import Code
from aosconf.problems.instances import find_file
from aosconf.problems.own import CONTINUOUS
from aosconf.problems.problem import Instance
from aosconf.space.targets import get_target

_PROBES = 3  # random solutions, which show a mistake in the cost before any worker starts


def read_problem(table: Table, instances: tuple[Instance, ...]) -> ProblemRunner:
    for key in ("test_backend", "coco_log"):
        if key in table:
            raise table.error(key, "is for the built-in bbob functions. Remove it.")
    name, (code, files) = table.text("target"), _code(table)
    with table.about("problem"):
        companions = tuple(find_file(file, table.folder) for file in files)
        families, has_optima = set(), True
        for instance in instances:
            problem = own_problem(code, instance)
            families.add(problem.family)
            has_optima &= problem.optimum is not None
        problem.check_optimum(problem.random_costs(_PROBES))
    family, *others = sorted(families)
    if others:
        raise table.error("problem", f"mixes {family} and {others[0]} problems. Use one kind.")
    with table.about("target"):
        budget = get_target(name, family).default_budget
    budget = read_budget(table, budget)
    without_optima = "best" if set(instances) == {NO_INSTANCE} else "scaled"
    objective = read_objective(table, budget, "error" if has_optima else without_optima)
    if OBJECTIVES[objective].needs_targets and (family != CONTINUOUS or not has_optima):
        raise table.error("objective", f"{objective} needs continuous problems with known optima.")
    return ProblemRunner(
        name,
        family=family,
        budget=budget,
        objective=objective,
        code=code,
        companions=companions,
        has_optima=has_optima,
    )


def _code(table: Table) -> tuple[Code, list[str]]:
    """With the other files that it needs, from `{ function = ..., files = [...] }`."""
    if not isinstance(table.values["problem"], dict):
        return table.code("problem"), []
    problem = table.table("problem")
    problem.allow(("function", "files"))
    return problem.code("function"), problem.texts("files")
