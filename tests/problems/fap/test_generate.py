import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.errors import InputError
from aosconf.problems.fap.generate import HARD, STYLES, fixed_spectrum, measured_gsm
from tests.problems.fap.support import load

SHIPPED = Path(__file__).parents[3] / "scenarios/instances/fap"


@given(st.sampled_from(list(STYLES)), st.integers(2, 40), st.integers(1, 50), st.integers(0, 99))
def test_any_generated_network_loads_with_its_size(tmp_path_factory, kind, size, neighbours, seed):
    folder = tmp_path_factory.mktemp("generated")
    files = measured_gsm(size, neighbours, 7, seed)
    files[".ctr"] = fixed_spectrum(size, neighbours, kind, seed)
    for ending, text in files.items():
        (folder / f"a{ending}").write_text(text)
    assert load(folder / "a.ctr@7").dimension == load(folder / "a.trx.txt").dimension == size


@pytest.mark.parametrize("kind", STYLES)
def test_a_network_has_the_density_and_penalties_of_its_kind(kind):
    lines = fixed_spectrum(400, 40, kind, 1).splitlines()
    separation, penalty = np.array([line.split()[4:] for line in lines], int).T
    assert 2 * len(lines) / 400 == pytest.approx(40, rel=0.1)
    assert separation.max() == STYLES[kind].widest
    assert np.array_equal(penalty == HARD, (separation > 0) & STYLES[kind].hard)
    assert penalty.min() == STYLES[kind].penalties[0]


@pytest.mark.parametrize(("size", "neighbours"), [(1, 5), (10**9, 5), (10, 0), (10**5, 10**3)])
def test_sizes_beyond_the_limits_are_refused(size, neighbours):
    with pytest.raises(InputError, match="the size must be"):
        fixed_spectrum(size, neighbours, "cells", 1)


def test_the_shipped_networks_come_from_their_commands():
    for path in SHIPPED.glob("*.ctr"):
        others = {"cells": (120, 30, "cells", 1), "hard": (100, 40, "hard", 1)}
        arguments = others.get(path.stem) or (60, 20, "weighted", int(path.stem[-1]))
        assert path.read_text() == fixed_spectrum(*arguments)
    for ending, text in measured_gsm(200, 40, 15, 1).items():
        assert (SHIPPED / f"town{ending}").read_text() == text


@pytest.mark.compiled
@pytest.mark.parametrize(("kind", "name"), [("ctr", "a.ctr@6"), ("gsm", "a.trx.txt")])
def test_generate_run_and_evaluate_agree(cli, tmp_path, kind, name):
    cli("generate", kind, name.partition("@")[0], "--size", 40, cwd=tmp_path)
    run = cli("run", "memetic", name, "--evaluations=5", "--solution=plan", "--json", cwd=tmp_path)
    evaluated = cli("evaluate", name, "plan", "--json", cwd=tmp_path)
    assert json.loads(evaluated.stdout)["cost"] == json.loads(run.stdout)["best"] > 0


def test_no_file_of_a_network_is_written_if_one_would_be_lost(cli, tmp_path):
    (tmp_path / "a.opt.txt").write_text("mine")
    assert "a.opt.txt exists" in cli("generate", "gsm", tmp_path / "a.trx.txt").stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.opt.txt"]
