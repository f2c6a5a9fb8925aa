"""aosconf space"""

from pathlib import Path
from typing import Annotated

import typer

from aosconf.cli.common import (
    FamilyOption,
    PluginOption,
    TargetArgument,
    named_target,
    reserve_stdout,
    write_output,
)


def space(
    target: TargetArgument,
    kind: Annotated[str, typer.Argument(metavar="KIND", help="static, online or full.")] = "full",
    family: FamilyOption = None,
    plugins: PluginOption = None,
    out: Annotated[Path | None, typer.Option(help="Write to a file instead.")] = None,
) -> None:
    """Print a target's search space as ConfigSpace JSON."""
    from aosconf.space.configspace import build_space
    from aosconf.space.files import space_json
    from aosconf.space.plugins import with_plugins
    from aosconf.space.targets import get_target

    reserve_stdout(out is None)
    named, _ = named_target(target)
    text = space_json(build_space(with_plugins(get_target(named, family), plugins or ()), kind))
    write_output(out, text)


def register(app: typer.Typer) -> None:
    app.command()(space)
