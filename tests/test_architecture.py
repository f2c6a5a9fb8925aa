import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

import aosconf

PACKAGE = Path(aosconf.__file__).parent
# A layer may import the layers below it, and not its neighbours on the same level.
LEVELS = {
    "core": 0,
    "control": 1,
    "problems": 1,
    "algorithms": 2,
    "space": 3,
    "runs": 4,
    "export": 4,
    "analysis": 5,
    "campaign": 6,
    "irace": 7,
    "cli": 8,
}


@pytest.fixture(scope="module")
def imports():
    """Each file's path within the package, with each dotted name that it imports."""
    return [
        (path.relative_to(PACKAGE), name)
        for path in PACKAGE.rglob("*.py")
        for name in imported_names(path)
    ]


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (tuple((prefix + alias.name).split(".")) for alias in node.names)


def test_imports_point_one_way(imports):
    edges = {
        (path.parts[0], name[1], str(path))
        for path, name in imports
        if len(path.parts) > 1 and name[0] == "aosconf" and LEVELS.keys() & name[1:2]
        if path.parent != Path("campaign/irace")  # old names of entry points
    }
    assert {source for source, *_ in edges} | {"core"} == set(LEVELS)
    assert [e for e in edges if e[0] != e[1] and LEVELS[e[0]] <= LEVELS[e[1]]] == []


@pytest.mark.parametrize(
    ("library", "home"),
    [
        ("numba", "core/native"),
        ("llvmlite", "core/native"),
        ("smac", "campaign/tuner"),
    ],
)
def test_a_library_whose_internals_we_use_is_imported_in_one_place(imports, library, home):
    users = {path for path, name in imports if name[0] == library}
    assert users
    assert [path for path in users if not path.is_relative_to(home)] == []


def test_no_modules_import_one_another_in_a_circle(imports):
    """Imports within a function, and those for type checking, count too."""

    def module_of(path):
        return ("aosconf", *path.with_suffix("").parts[: -1 if path.stem == "__init__" else None])

    modules = {module_of(path) for path, _ in imports} - {("aosconf",)}
    order = graphlib.TopologicalSorter()
    for path, name in imports:
        if (imported := name if name in modules else name[:-1]) in modules:
            order.add(module_of(path), imported)
    order.prepare()  # raises CycleError, with the circle


def test_importing_tune_loads_no_large_library():
    code = "import sys; from aosconf import tune; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "aosconf.campaign.tune" in loaded
    assert not {"ConfigSpace", "matplotlib", "numba", "pandas", "scipy", "smac"} & set(loaded)
