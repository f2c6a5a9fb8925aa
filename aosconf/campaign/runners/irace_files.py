"""A program's switches and bound, as they follow from the spaces and from irace's files."""

import logging
from collections.abc import Sequence
from pathlib import Path

from aosconf.campaign.runners.trial import Demands
from aosconf.core.errors import InputError
from aosconf.space.formats.irace.settings import bound_of, parameter_file_in
from aosconf.space.formats.irace.table import read_table


def bound_beside(programs: Sequence[Path], target: str) -> float | None:
    if bound := next(filter(None, map(bound_of, programs)), None):
        logging.getLogger("aosconf").warning(
            f"{target} gets the bound {bound}, which is boundMax in the scenario.txt "
            "beside it. No run is capped below that."
        )
    return bound


def switches(
    programs: Sequence[Path], parameter_file: Path | None, demands: Demands
) -> dict[str, str]:
    """For each parameter that has one, in the order of its file."""
    found = _switches_in(parameter_file) if parameter_file else {}
    for space in demands.spaces:
        metas = {n: p.meta for n, p in space.items() if "switch" in (p.meta or {})}
        for name in sorted(metas, key=lambda name: metas[name].get("position", 0)):
            if found.setdefault(name, metas[name]["switch"]) != metas[name]["switch"]:
                raise InputError(f"{demands.scenario}: two files give {name} different switches.")
    return found if found or demands.spaces else _switches_nearby(programs, demands)


def _switches_nearby(programs: Sequence[Path], demands: Demands) -> dict[str, str]:
    """With no space, those of irace's parameter file beside the program or the scenario.

    The file counts only if it declares every parameter that the arms set.
    """
    for path in (*programs, demands.scenario.absolute()):
        try:
            found = _switches_in(parameter_file_in(path.parent))
        except InputError:  # there is none, or it is not irace's
            continue
        if found.keys() >= set(demands.given):
            return found
    return {}


def _switches_in(path: Path) -> dict[str, str]:
    return {name: row.switch for name, row in read_table(path).rows.items()}
