import os
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def irace_home():
    """The folder of the installed irace package."""
    folder = ""
    if shutil.which("Rscript"):
        command = ["Rscript", "-e", 'cat(system.file(package = "irace"))']
        folder = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    if not folder:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("needs irace: apt-get install --no-install-recommends r-cran-irace")
    return Path(folder)


@pytest.fixture(scope="session")
def irace(irace_home):
    """Runs irace's own launcher in a folder, and returns what it printed."""
    return lambda folder, *options: _output([irace_home / "bin" / "irace", *options], folder)


@pytest.fixture(scope="session")
def r(irace_home):
    """Runs R code in a folder, with irace loaded, and returns what it printed."""

    def call(folder, code):
        (folder / "script.R").write_text(f"library(irace)\n{code}")
        return _output(["Rscript", "script.R"], folder)

    return call


def _output(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout
