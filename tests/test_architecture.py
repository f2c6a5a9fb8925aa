import ast
from pathlib import Path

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
    "analysis": 5,
    "campaign": 6,
    "irace": 7,
    "cli": 8,
}


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                package, _, rest = (prefix + alias.name).partition(".")
                if package == "aosconf" and (layer := rest.partition(".")[0]) in LEVELS:
                    yield layer


def test_imports_point_one_way():
    edges = {
        (path.relative_to(PACKAGE).parts[0], layer, str(path.relative_to(PACKAGE)))
        for path in PACKAGE.glob("*/**/*.py")
        if path.parent != PACKAGE / "campaign" / "irace"  # old names of entry points
        for layer in imported_layers(path)
    }
    assert {source for source, *_ in edges} == set(LEVELS)
    assert [e for e in edges if e[0] != e[1] and LEVELS[e[0]] <= LEVELS[e[1]]] == []


def test_every_public_name_is_there_and_documented():
    assert all(getattr(aosconf, name).__doc__ for name in aosconf.__all__)
