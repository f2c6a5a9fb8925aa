"""The cache, in real processes, on a copy of the package's core with two kernels of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import aosconf

pytestmark = pytest.mark.compiled

KERNEL = "from aosconf.core.jit import kernel\n{}\n@kernel\ndef {}(x):\n    return {}\n"
SCRIPT = """
import logging; logging.basicConfig(level=logging.INFO)
from aosconf.outer import outer
print(outer(1))
"""


@pytest.fixture
def project(tmp_path):
    package = tmp_path / "aosconf"
    shutil.copytree(Path(aosconf.__file__).parent / "core", package / "core")
    (package / "__init__.py").touch()
    (package / "inner.py").write_text(KERNEL.format("", "inner", "x + 1"))
    imports = "from aosconf import (\n    inner,\n)"
    (package / "outer.py").write_text(KERNEL.format(imports, "outer", "10 * inner.inner(x)"))
    return tmp_path


def run(project, prelude="", **environment):
    """What the outer kernel returns, and whether the process said that it was compiling."""
    environment = {**os.environ, "AOSCONF_CACHE": str(project / "cache"), **environment}
    command = [sys.executable, "-B", "-c", prelude + SCRIPT]
    done = subprocess.run(command, cwd=project, env=environment, capture_output=True, check=True)
    return int(done.stdout), b"Compiling" in done.stderr


def test_an_edited_callee_in_another_file_is_never_stale(project):
    assert run(project) == (20, True)
    (project / "aosconf/unrelated.py").write_text("x = 1")
    assert run(project) == (20, False)
    (project / "aosconf/inner.py").write_text(KERNEL.format("", "inner", "x + 2"))
    assert run(project) == (30, True)


def test_a_damaged_entry_is_compiled_again(project):
    run(project)
    (entry,) = (project / "cache").iterdir()  # the inner kernel needs no machine code of its own
    entry.write_bytes(entry.read_bytes()[:-100])
    assert run(project) == (20, True)


def test_nothing_needs_to_be_writable(project):
    nowhere = str(project / "aosconf/inner.py/folder")  # not even root can make it
    before = sorted(project.rglob("*"))
    prelude = f"import tempfile; tempfile.tempdir = {nowhere!r}"
    assert run(project, prelude, AOSCONF_CACHE=nowhere, XDG_CACHE_HOME=nowhere) == (20, True)
    assert sorted(project.rglob("*")) == before
