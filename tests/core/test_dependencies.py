import os
from importlib import metadata
from pathlib import Path

import pytest

import aosconf
from aosconf.core import dependencies
from aosconf.core.dependencies import blaming_untested_libraries

PACKAGE = Path(aosconf.__file__).parent


def test_a_library_that_has_lost_an_internal_is_named_with_the_remedy(cli, tmp_path):
    (tmp_path / "numba.py").write_text("")
    (tmp_path / "numba-0.99.1.dist-info").mkdir()
    (tmp_path / "numba-0.99.1.dist-info/METADATA").write_text("Name: numba\nVersion: 0.99.1\n")
    path = os.pathsep.join([str(tmp_path), str(PACKAGE.parent)])
    done = cli("run", "de", "bbob_f1_i1_d2", env=os.environ | {"PYTHONPATH": path})
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "failed with numba 0.99.1" in done.stderr
    assert f'pip install "numba=={dependencies.TESTED["numba"][1]}.*"' in done.stderr


@pytest.mark.parametrize(
    ("file", "numpy", "raised"),
    [
        ("core/native/layout.py", "2.10.0rc1", aosconf.InputError),
        ("core/native/layout.py", "2.1.3", ZeroDivisionError),
        ("core/textfile.py", "2.10.0rc1", ZeroDivisionError),
    ],
)
def test_only_an_untested_version_under_its_internals_is_blamed(monkeypatch, file, numpy, raised):
    versions = {name: newest for name, (_, newest) in dependencies.TESTED.items()}
    monkeypatch.setattr(metadata, "version", (versions | {"numpy": numpy}).get)
    with pytest.raises(raised), blaming_untested_libraries():
        exec(compile("1 / 0", str(PACKAGE / file), "exec"))


def test_the_code_that_is_listed_exists():
    assert all((PACKAGE / place).exists() for place in dependencies.BUILT_ON)
