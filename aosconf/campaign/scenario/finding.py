"""From what the user wrote to a scenario's file."""

import os
from pathlib import Path

from aosconf.core.errors import InputError, nearest


def shipped_scenarios() -> dict[str, Path]:
    """They are inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[2]
    folder = package / "scenarios"
    found = (folder if folder.is_dir() else package.parent / "scenarios").glob("*.toml")
    return {path.stem: path for path in sorted(found)}


def find_scenario(written: str) -> Path:
    if os.path.isfile(written):  # noqa: PTH113
        return Path(written)
    shipped = shipped_scenarios()
    if written in shipped:
        return shipped[written]
    place = Path(written)
    if (place / "scenario.txt").is_file():  # an irace folder
        return place / "scenario.txt"
    nearby = [str(path) for folder in (place, place.parent) for path in folder.glob("*.toml")]
    guess = nearest(written, [*sorted(nearby), *shipped])
    raise InputError(f"{written}: no such file or shipped scenario. Did you mean {guess!r}?")
