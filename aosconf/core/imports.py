"""Finds the user's own modules that some code imports, by reading it and without running it."""

import ast
import sys
import sysconfig
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.machinery import all_suffixes
from pathlib import Path

# A folder on the import path, and a module's file within it, such as `operators/swap.py`.
Helper = tuple[Path, str]

_INSTALLED = (sysconfig.get_path("stdlib"), str(Path(__file__).parents[1] / "_")[:-1])
_seen_modules = set(sys.modules)


def is_installed(file: str) -> bool:
    return file.startswith(_INSTALLED) or "-packages" in file


def helpers_of(scripts: Iterable[Path], modules: Iterable[str]) -> tuple[Helper, ...]:
    """What scripts import from their own folders, and the named modules, with all they import.

    An import counts wherever it stands, so also in a function that only some runs call.
    """
    roots = [Path(entry).absolute() for entry in sys.path]
    found: set[Helper] = set()
    waiting = [(name, roots) for name in modules]
    for script in scripts:
        waiting += [(name, [script.parent]) for name in _imported_by(script, ())]
    while waiting:
        name, places = waiting.pop()
        for root, file in _own_files(name, places) - found:
            found.add((root, file))
            waiting += [(n, places) for n in _imported_by(root / file, Path(file).parent.parts)]
    return tuple(sorted(found))


def newly_imported() -> list[Path]:
    """The files of the user's modules that this process has imported since the last call."""
    modules = sys.modules
    with suppress(RuntimeError):  # another thread is importing
        if len(modules) == len(_seen_modules) and next(reversed(modules)) in _seen_modules:
            return []
    modules = modules.copy()
    new = [module for name, module in modules.items() if name not in _seen_modules]
    _seen_modules.clear()
    _seen_modules.update(modules)
    files = (getattr(module, "__dict__", {}).get("__file__") for module in new)
    return [Path(file) for file in files if isinstance(file, str) and not is_installed(file)]


def _own_files(name: str, roots: list[Path]) -> set[Helper]:
    for root in roots:
        if files := list(_files_of(name, root)):
            own = (file for file in files if not is_installed(str(file)))
            return {(root, file.relative_to(root).as_posix()) for file in own}
    return set()


def _files_of(name: str, folder: Path) -> Iterator[Path]:
    """Those that importing a dotted name runs. Its last parts may be attributes."""
    for part in name.split("."):
        if not part.isidentifier():
            return
        if (package := folder / part / "__init__.py").is_file():
            yield package
        elif modules := [f for end in all_suffixes() if (f := folder / (part + end)).is_file()]:
            yield from modules
            return
        folder /= part


def _imported_by(file: Path, package: tuple[str, ...]) -> Iterator[str]:
    if file.suffix != ".py":
        return
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError, RecursionError):  # its import will say what is wrong
        return
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module, names, level):
                base = package[: len(package) + 1 - level] if level else ()
                yield from (".".join(filter(None, (*base, module, each.name))) for each in names)
            case ast.Call(
                ast.Name("import_module" | "__import__") | ast.Attribute(attr="import_module"),
                [ast.Constant(str(name)), *_],
            ):
                yield ".".join((*package, name[1:])) if name.startswith(".") else name
