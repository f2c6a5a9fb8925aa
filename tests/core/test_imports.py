import subprocess
import sys

from aosconf.core.imports import helpers_of

FILES = {
    "main.py": """
import json, importlib, first, space.inner
from pack import sub, VALUE
def late():
    import lazy
    importlib.import_module("by_name")
try:
    import absent
except ImportError:
    late()
""",
    "first.py": "import second",
    "second.py": "\ufeffimport first\r\n",
    "lazy.py": "",
    "by_name.py": "",
    "space/inner.py": "",
    "pack/__init__.py": "from .constants import VALUE",
    "pack/constants.py": "VALUE = 1",
    "pack/sub/__init__.py": "from . import leaf",
    "pack/sub/leaf.py": "from ..tools import *",
    "pack/tools.py": "",
    "pack/unused.py": "",
    "unused.py": "",
}
REPORT = """
import pathlib, sys, main
files = [pathlib.Path(m.__file__) for m in list(sys.modules.values()) if getattr(m, "__file__", 0)]
here = pathlib.Path.cwd()
print(*sorted(f.relative_to(here).as_posix() for f in files if f.is_relative_to(here)))
"""


def test_the_helpers_are_the_files_that_python_imports_from_the_folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text.encode())
    printed = subprocess.check_output([sys.executable, "-c", REPORT], cwd=tmp_path, text=True)
    imported = [(tmp_path, name) for name in printed.split()]
    assert len(imported) == len(FILES) - 2
    assert {*helpers_of([tmp_path / "main.py"], []), (tmp_path, "main.py")} == set(imported)
    monkeypatch.syspath_prepend(tmp_path)
    assert helpers_of([], ["main", "numpy", "aosconf.core"]) == tuple(imported)
