"""aosconf list"""

from typing import TYPE_CHECKING, Annotated

import typer

from aosconf.cli.common import FamilyOption, JsonOption, PluginOption, named_target, print_json
from aosconf.core.errors import unknown

if TYPE_CHECKING:
    from aosconf.space.tables import Table


def list_components(
    topic: Annotated[
        str | None,
        typer.Argument(
            metavar="TOPIC",
            help="A target or FILE.py:NAME, controllers, presets, or a family such as reward.",
        ),
    ] = None,
    family: FamilyOption = None,
    plugins: PluginOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show targets, components, parameters and presets."""
    tables = _tables(topic, family, plugins or [])
    if as_json:
        print_json(
            {t.title: [dict(zip(t.columns, r, strict=True)) for r in t.rows] for t in tables}
        )
    else:
        _show(tables)


def _tables(topic: str | None, family: str | None, files: list[str]) -> list["Table"]:
    from aosconf.space import tables
    from aosconf.space.plugins import load_plugins, with_plugins
    from aosconf.space.targets import TARGET_NAMES, get_target, is_own

    plugins = load_plugins(files)
    named = topic and named_target(topic)[0]
    if named and (named in TARGET_NAMES or is_own(named)):
        target = with_plugins(get_target(named, family), plugins)
        components = map(tables.family_table, target.components)
        return [tables.own_parameter_table(target), *components, tables.preset_table(target)]
    families = {f.name: tables.family_table(f, plugins) for f in tables.control_families()}
    if topic in families:
        return [families[str(topic)]]
    if topic == "controllers":
        return [tables.controller_table(plugins), tables.controller_parameter_table(plugins)]
    presets = [tables.preset_table(target) for target in tables.all_targets()]
    if topic == "presets":
        return presets
    if topic is not None:
        raise unknown("topic", topic, [*TARGET_NAMES, "controllers", "presets", *families])
    return [tables.target_table(), tables.controller_table(plugins), *families.values(), *presets]


def _show(tables: list["Table"]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    console = Console(markup=False, highlight=False)
    if not console.is_terminal:
        console.width = 200
    for table in tables:
        first, *others = table.columns
        columns = [Column(first, no_wrap=True), *(Column(c, overflow="fold") for c in others)]
        shown = Table(*columns, title=table.title, title_justify="left", box=box.SIMPLE_HEAD)
        for row in table.rows:
            shown.add_row(*row)
        console.print(shown)


def register(app: typer.Typer) -> None:
    app.command("list")(list_components)
