"""The configurations that an arm names: presets, files and values."""

from pathlib import Path

from aosconf.algorithms.target import Target
from aosconf.campaign.scenario.table import Table
from aosconf.core.parameters import Config
from aosconf.core.textfile import read_text
from aosconf.problems.instances import find_file
from aosconf.space.files import read_config
from aosconf.space.presets import preset_values


def read_starts(written: str, folder: Path, target: Target | None) -> dict[str, Config]:
    if target is None:
        return _configs_in(written, folder)
    if written.lower().endswith(".json"):
        return {written: target.schema.resolve(read_config(find_file(written, folder)))}
    return {written: target.schema.resolve(preset_values(target, written))}


def _configs_in(written: str, folder: Path) -> dict[str, Config]:
    """The configuration in a JSON file, or each of those in a table of irace's, by name."""
    path = find_file(written, folder)
    if path.suffix.lower() == ".json" or read_text(path).lstrip().startswith("{"):
        return {written: read_config(path)}
    from aosconf.space.formats.irace.configurations import read_configurations

    return {f"{written}, line {line}": row for line, row in read_configurations(path).items()}


def read_given(table: Table, target: Target) -> Config:
    preset, values = table.text("preset", ""), read_values(table)
    with table.about("preset"):
        base = preset_values(target, preset) if "preset" in table else {}
    with table.about("config"):
        return target.schema.resolve(base, values)


def read_values(table: Table) -> Config:
    if not isinstance(table.values.get("config"), str):
        return table.parameters("config")
    written = table.text("config")
    with table.about("config"):
        config, *others = _configs_in(written, table.folder).values()
    if others:
        raise table.error("config", f"{written} has several configurations, and an arm runs one.")
    return config
