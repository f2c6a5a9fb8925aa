"""One clear message for the day that a library changes under aosconf's use of its internals."""

import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aosconf.core.errors import InputError

# The oldest and the newest release series that the tests have run on.
TESTED = {
    "ConfigSpace": ("1.2", "1.2"),
    "llvmlite": ("0.50", "0.50"),
    "numba": ("0.68", "0.68"),
    "numpy": ("2.0", "2.5"),
    "scikit-learn": ("1.6", "1.9"),
    "smac": ("2.4", "2.4"),
}
# The code that builds on internals, with the libraries whose changes can break it.
BUILT_ON = {
    "core/native": ("numba", "llvmlite", "numpy"),
    "campaign/tuner": ("smac", "ConfigSpace", "scikit-learn", "numpy"),
    "space/formats/hierarchy.py": ("ConfigSpace",),
}
_PACKAGE = Path(__file__).parent.parent


@contextmanager
def blaming_untested_libraries() -> Iterator[None]:
    """An error in such code becomes an InputError, if one of its libraries is untested."""
    try:
        yield
    except (InputError, OSError, MemoryError):
        raise
    except Exception as error:
        if not (untested := _untested(_libraries_behind(error))):
            raise
        found = " and ".join(f"{name} {version}" for name, version in untested.items())
        tested = " ".join(f'"{name}=={TESTED[name][1]}.*"' for name in untested)
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        raise InputError(
            f"aosconf failed with {found}, on which it has not been tested ({cause}). "
            f"Upgrade aosconf, or run: pip install {tested}"
        ) from error


def _libraries_behind(error: Exception) -> tuple[str, ...]:
    """Those of the last file of aosconf's that the error came through."""
    files = [Path(frame.f_code.co_filename) for frame, _ in traceback.walk_tb(error.__traceback__)]
    last = [file for file in files if file.is_relative_to(_PACKAGE)][-1]
    return next((BUILT_ON[at] for at in BUILT_ON if last.is_relative_to(_PACKAGE / at)), ())


def _untested(libraries: tuple[str, ...]) -> dict[str, str]:
    from importlib import metadata

    versions = {name: metadata.version(name) for name in libraries}
    return {
        name: version
        for name, version in versions.items()
        if not _series(TESTED[name][0]) <= _series(version) <= _series(TESTED[name][1])
    }


def _series(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:2]]
