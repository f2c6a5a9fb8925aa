"""Writes what derives from the declarations: spaces/*.json, docs/reference.md and the C header."""

from dataclasses import replace
from pathlib import Path

from aosconf.algorithms.target import Target
from aosconf.export import COMPLETE_HEADER
from aosconf.export.header import header_for
from aosconf.export.samples import sample_shipments
from aosconf.space import tables
from aosconf.space.configspace import build_space
from aosconf.space.files import space_json
from aosconf.space.narrowing import KINDS
from aosconf.space.targets import variants

ROOT = Path(__file__).parent.parent
PREFACE = """\
# Reference

This page lists every algorithm, controller, component, parameter and preset. `make generated`
writes it from their declarations, and `aosconf list` shows the same tables.

In a table of parameters, *valid* is what you may set, and *tuned* is what the tuner tries. A
parameter has an effect only under its condition, *active if*.

To set a controller's parameter, put its knob's name in front, as in `mutation.reward` or `F.slots`.
A knob may have other defaults than those below, and `aosconf run --json` prints all the values that
a run used. The ranges of `p_min` and `p_max` depend on the knob's number of options K, so that
p_min ≤ 1/K ≤ p_max.
"""


def reference() -> str:
    found = [tables.target_table(), tables.controller_table(), tables.controller_parameter_table()]
    found += map(tables.family_table, tables.control_families())
    for target in tables.all_targets():
        found += [tables.own_parameter_table(target), tables.preset_table(target)]
        found += _component_tables(target)
    return "\n".join([PREFACE, *dict.fromkeys(map(_markdown, found))])


def _component_tables(target: Target) -> list[tables.Table]:
    """Those that differ between families of problems have the family in their title."""
    others = [tables.family_table(c) for each in variants(target.name) for c in each.components]
    return [
        replace(table, title=f"{table.title} on {target.variant}")
        if any(other.title == table.title and other != table for other in others)
        else table
        for table in map(tables.family_table, target.components)
    ]


def _markdown(table: tables.Table) -> str:
    rows = [table.columns, ("---",) * len(table.columns)]
    rows += [(f"`{first}`", *others) for first, *others in table.rows]
    lines = ("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |\n" for row in rows)
    return f"## {table.title}\n\n{''.join(lines)}"


def header() -> str:
    return header_for(shipment.steering().state for shipment in sample_shipments())


def main() -> None:
    COMPLETE_HEADER.write_text(header(), encoding="utf-8", newline="\n")
    (ROOT / "docs/reference.md").write_text(reference(), encoding="utf-8")
    for target in tables.all_targets():
        for kind in KINDS:
            space = build_space(target, kind)
            (ROOT / f"spaces/{space.name}.json").write_text(space_json(space), encoding="utf-8")


if __name__ == "__main__":
    main()
