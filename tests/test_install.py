import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
# The dependencies are those of this environment, so nothing is downloaded.
OFFLINE = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index")
SCRIPT = """\
import aosconf
from aosconf import InputError, Result, space

result: Result = aosconf.run("de", "bbob_f1_i1_d2", evaluations=100)
best: float = result.best
aosconf.space("ga", "static", family="fap")
aosconf.minimise(1)  # attr-defined
aosconf.minimize(1, [(0, 1)])  # arg-type
aosconf.run("de", "bbob_f1_i1_d2", evaluations="many")  # arg-type
aosconf.tune("quickstart", trails=50)  # call-arg
aosconf.space("de", 3)  # arg-type
space("de", famly="qap")  # call-arg
result.bets  # attr-defined
"""
# Reading the dependencies would take most of the time.
MYPY_INI = """\
[mypy]
strict = True
follow_imports = skip
[mypy-aosconf.*]
follow_imports = normal
"""

pytestmark = pytest.mark.slow


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", *arguments, *OFFLINE], check=True)


def installed(package, folder):
    """Install a package, and give the options of a process that uses it, outside the checkout."""
    pip("install", package, "--no-compile", "--target", folder / "site")
    environment = {k: v for k, v in os.environ.items() if k != "AOSCONF_DATA"}
    options = {"cwd": folder, "env": environment | {"PYTHONPATH": str(folder / "site")}}
    where = [sys.executable, "-c", "import aosconf; print(aosconf.__file__)"]
    assert subprocess.check_output(where, text=True, **options).startswith(str(folder / "site"))
    return options | {"text": True}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    pip("wheel", ROOT, "--wheel-dir", folder)
    return installed(*folder.glob("*.whl"), folder)


def test_a_copy_installed_from_git_has_the_scenarios(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    options = installed(f"git+{ROOT.as_uri()}", tmp_path)
    subprocess.run(["site/bin/aosconf", "check", "quickstart"], check=True, **options)


@pytest.mark.compiled
def test_an_installed_wheel_tunes(wheel):
    scenario = wheel["cwd"] / "site/aosconf/scenarios/quickstart.toml"
    small = scenario.read_text().replace("knobs = true", "knobs = false")
    (wheel["cwd"] / "small.toml").write_text(small)
    sizes = ["--trials", "50", "--repeats", "1"]
    tune = ["site/bin/aosconf", "tune", "small.toml", *sizes, "--out", "c", "--json"]
    arms = json.loads(subprocess.check_output(tune, **wheel))["arms"]
    assert arms.keys() - {"recommended"} == {"static", "online", "random", "default"}
    assert (wheel["cwd"] / "c/report.html").is_file()


def test_mypy_finds_the_mistakes_in_a_users_script_and_no_others(wheel):
    (wheel["cwd"] / "mine.py").write_text(SCRIPT)
    (wheel["cwd"] / "mypy.ini").write_text(MYPY_INI)
    done = subprocess.run([sys.executable, "-m", "mypy", "mine.py"], capture_output=True, **wheel)
    found = re.findall(r"^mine.py:(\d+): error: .*\[(.*)\]$", done.stdout, re.MULTILINE)
    lines = [line.partition("  # ")[2] for line in SCRIPT.splitlines()]
    assert found == [(str(n), code) for n, code in enumerate(lines, 1) if code], done.stdout
