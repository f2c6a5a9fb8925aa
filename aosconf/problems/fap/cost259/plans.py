"""Plans in the format's own layout, which it calls assignments."""

import logging
import re
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.filenames import plain_name
from aosconf.core.textfile import read_text
from aosconf.problems.constraints import breaks
from aosconf.problems.fap.cost259.scenario import Scenario
from aosconf.problems.fap.cost259.settings import HIGHEST_CHANNEL, ID
from aosconf.problems.fap.cost259.syntax import (
    CELLS,
    GENERAL,
    LARGEST_FILE,
    Block,
    pair_at,
    read_blocks,
    text_of,
)

ENDING = ".ass"
HEAD = "FORMAT {\n  TYPE ASSIGNMENT;\n  VERSION 1.0;\n}\n"

_FLAGS = ("+", "0")  # changeable and fixed, which makes no difference to a cost
_log = logging.getLogger("aosconf")


def is_named_as_plan(path: Path) -> bool:
    return plain_name(path.name).endswith(ENDING)


def is_plan(path: Path) -> bool:
    """Whether a file has sections, and so is no plain list of channels."""
    text = read_text(path, LARGEST_FILE, any_code_page=True)
    return re.search(r"^[^#{\n]*+\{", text, re.MULTILINE) is not None


def read_plan(scenario: Scenario, path: Path) -> list[int]:
    """The channels, cell by cell in the order of the scenario."""
    demands = {cell.name: cell.demand for cell in scenario.cells}
    found: dict[str, list[int]] = {}
    for block in read_blocks(path, "ASSIGNMENT", (CELLS,)):
        if block.section == GENERAL:
            _compare_names(scenario, block)
            continue
        head, name = block.head, text_of(block.head)
        if name not in demands:
            raise head.error(f"{scenario.path.name} has no cell {name[:40]}.")
        if name in found:
            raise head.error(f"cell {name[:40]} is given twice. Keep one.")
        found[name] = _channels(block)
        if len(found[name]) != demands[name]:
            raise head.error(
                f"the demand of cell {name[:40]} is {demands[name]}, but it has "
                f"{len(found[name])} of the form `(channel, flag)`."
            )
    if missing := [name for name, demand in demands.items() if demand and name not in found]:
        others = f" or for {len(missing) - 1:,} more" * (len(missing) > 1)
        raise InputError(f"{path}: has no channels for cell {missing[0][:40]}{others}.")
    return [channel for name in demands for channel in found.get(name, [])]


def plan_text(scenario: Scenario, solution: list[int], cost: float, broken: int) -> str:
    """The file of a plan, which states its cost and says if it is invalid."""
    channels = iter(solution)
    note = f"NOT VALID: it {breaks(broken)}" if broken else "valid"
    lines = [
        f"{GENERAL} {{",
        f"  {ID} {_word(scenario.settings.name or scenario.path.stem)};",
        f"  NAME |aosconf, cost {cost:.6f}, {note}|;",
        "}",
        f"{CELLS} {{",
    ]
    for cell in scenario.cells:
        own = " ".join(f"({next(channels)}, +)" for _ in range(cell.demand))
        lines.append(f"  {_word(cell.name)} {{ {own}{'; ' * bool(own)}}}")
    return HEAD + "\n".join([*lines, "}\n"])


def _channels(block: Block) -> list[int]:
    channels = []
    for record in block.statements:
        for index in range(len(record.fields)):
            pair = pair_at(record, index, "(channel, flag)")
            if pair.fields[1] not in _FLAGS:
                raise pair.error(f"a channel's flag must be + or 0, not {pair.fields[1][:40]!r}.")
            channels.append(pair.whole(0, "a channel", HIGHEST_CHANNEL))
    return channels


def _compare_names(scenario: Scenario, general: Block) -> None:
    own = scenario.settings.name
    for record in general.statements:
        if own and record.fields[0].upper() == ID and (name := text_of(record, 1)) != own:
            _log.warning("warning: %s was made for %s, not %s.", record.path, name[:40], own[:40])


def _word(name: str) -> str:
    """A name as one field."""
    return name if re.fullmatch(r"[\w.+-]+", name) else f"|{name.replace('|', ' ')}|"
