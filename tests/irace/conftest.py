import os
import shutil
import subprocess
from pathlib import Path

import pytest

# irace 4 has the digits and the forbidden expressions in the parameter file, and 3.5 apart from it.
PRELUDE = """
library(irace)
is_irace_4 <- packageVersion("irace") >= "4.0"
read_space <- function(table, forbidden) {
  if (!is_irace_4) return(list(
    parameters = readParameters(table, digits = 15),
    forbidden = irace:::readForbiddenFile(forbidden)
  ))
  section <- if (length(lines <- readLines(forbidden))) c("[forbidden]", lines)
  text <- paste(c(readLines(table), section), collapse = "\\n")
  capture.output(parameters <- readParameters(text = text, digits = 15))
  list(parameters = parameters, forbidden = parameters$forbidden)
}
is_active <- function(parameters, point, name) {
  if (is_irace_4) irace:::conditionsSatisfied(parameters$conditions[[name]], point)
  else irace:::conditionsSatisfied(parameters, point, name)
}
"""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "irace_home" in item.fixturenames:
            item.add_marker(pytest.mark.irace)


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
def is_irace_4(irace_home):
    return "\nVersion: 3." not in (irace_home / "DESCRIPTION").read_text()


@pytest.fixture(scope="session")
def irace(irace_home):
    """Runs irace's own launcher in a folder, and returns what it printed."""
    return lambda folder, *options: _output([irace_home / "bin" / "irace", *options], folder)


@pytest.fixture(scope="session")
def r(irace_home):
    """Runs R code in a folder, with irace loaded, and returns what it printed."""

    def call(folder, code):
        (folder / "script.R").write_text(PRELUDE + code)
        return _output(["Rscript", "script.R"], folder)

    return call


def _output(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout
