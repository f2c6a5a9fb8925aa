"""aosconf run"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aosconf.cli.common import (
    INSTANCE_HELP,
    JsonOption,
    PluginOption,
    ProblemOption,
    TargetArgument,
    named_target,
    print_fields,
    print_json,
    write_output,
)
from aosconf.cli.solutions import layout_for, validity_text
from aosconf.core.errors import InputError
from aosconf.core.output import check_file

if TYPE_CHECKING:
    from aosconf.algorithms.result import Result

_SHOWN_VIOLATIONS = 5


def run(
    target: TargetArgument,
    instance: Annotated[
        str | None, typer.Argument(metavar="[INSTANCE]", help=INSTANCE_HELP)
    ] = None,
    problem: ProblemOption = None,
    preset: Annotated[str | None, typer.Option(help="Start from a named configuration.")] = None,
    config: Annotated[Path | None, typer.Option(help="A JSON file of values.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Set one parameter. Repeat it for more."),
    ] = None,
    evaluations: Annotated[int | None, typer.Option(help="The budget in evaluations.")] = None,
    seconds: Annotated[float | None, typer.Option(help="The budget in seconds.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same run.")] = 1,
    backend: Annotated[str, typer.Option(help="For bbob: compiled or cocoex.")] = "compiled",
    coco_log: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="For bbob: add an official COCO log to this folder."),
    ] = None,
    trace: Annotated[
        bool, typer.Option("--trace", help="With --json: what the controllers chose over time.")
    ] = False,
    solution: Annotated[
        Path | None,
        typer.Option(help="Write the best solution here: numbers, or a COST 259 plan if NAME.ass."),
    ] = None,
    plugins: PluginOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run a target once. --preset, --config and --set override its defaults, in that order."""
    from aosconf.problems.instances import locate
    from aosconf.runs import run as runs
    from aosconf.space.files import read_config
    from aosconf.space.plugins import with_plugins

    if trace and not as_json:
        raise InputError("--trace adds to the JSON output. Give --json too.")
    named, instance = named_target(target, instance)
    loaded = None if problem is None else runs.find_problem(problem, instance)
    algorithm = with_plugins(runs.target_for(named, instance, loaded), plugins or ())
    layers = [read_config(config)] if config else []
    runs.configure(algorithm, preset)
    try:
        runs.configure(algorithm, preset, *layers)
    except InputError as error:
        raise InputError(f"{config}: {error}") from None
    if solution:
        own = [Path(name) for name in ((problem or target).rpartition(":")[0], instance) if name]
        located = None if algorithm.is_declared or loaded else locate(str(instance))
        read = located.files if located else own
        _check_solution_file(solution, [*filter(Path.exists, read), *filter(None, [config])])
        layout = layout_for(solution, located)
        check_file(solution, like=layout.like)
    with redirect_stdout(sys.stderr):  # what a user's code prints is no result of the command
        result = runs.run(
            named,
            None if loaded else instance,
            problem=loaded,
            config=runs.configure(algorithm, preset, *layers, _parse_settings(settings or [])),
            evaluations=evaluations,
            seconds=seconds,
            seed=seed,
            backend=backend,
            coco_log=coco_log,
            trace=trace,
            plugins=plugins or (),
        )
    try:
        if solution and not result.solution:
            raise InputError(f"--solution: {algorithm.name} returned no list of numbers.")
        if solution:
            write_output(solution, layout.text(result))
    finally:  # neither a full disk nor a closed pipe may cost both outputs
        if as_json:
            print_json(result.as_json())
        else:
            _show(result)


def _check_solution_file(path: Path, inputs: list[Path]) -> None:
    if path.exists() and any(map(path.samefile, inputs)):
        raise InputError(f"{path}: this run reads that file. Give --solution another name.")


def _show(result: "Result") -> None:
    fields = {name: getattr(result, name) for name in ("cost", "best", "error", "evaluations")}
    shown: dict[str, object] = {name: value for name, value in fields.items() if value is not None}
    if result.indicators:
        shown = result.indicators | {name: v for name, v in shown.items() if name != "best"}
    if result.hits:
        shown["targets"] = f"{sum(hit is not None for hit in result.hits)} of {len(result.hits)}"
    if result.front:
        shown["front"] = f"{len(result.front)} solutions; --json lists them"
    shown["seconds"] = f"{result.seconds:.3g}"
    if result.violations is not None:
        shown["valid"] = validity_text(result.broken or 0, result.violations[:_SHOWN_VIOLATIONS])
    print_fields(shown)


def _parse_settings(settings: list[str]) -> dict[str, str]:
    values = {}
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: write it as NAME=VALUE, such as F=0.5.")
        values[name.strip()] = value.strip()
    return values


def register(app: typer.Typer) -> None:
    app.command()(run)
