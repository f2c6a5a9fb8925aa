"""The same runs, as our tables have them and as cocopp reads them from the official logs."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import aosconf
from aosconf.analysis.logs import read_logs
from aosconf.analysis.targets import TARGETS, hit_matrix

pytestmark = pytest.mark.filterwarnings("ignore:::cocopp")

FUNCTIONS = (1, 3, 5, 8, 24)
# Instance 1 is run twice, which cocopp makes up for by weighting the others.
INSTANCES = (1, 1, 2, 3, 4, 71)


@pytest.fixture(scope="module")
def logged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logs") / "ours"
    rows = []
    for function in FUNCTIONS:
        for seed, instance in enumerate(INSTANCES):
            name = f"bbob_f{function:03}_i{instance:02}_d02"
            budget = 900 + 150 * seed
            result = aosconf.run(
                "de", name, config={"NP": 15}, evaluations=budget, seed=seed, coco_log=folder
            )
            rows.append({"arm": "ours", "instance": name, **vars(result)})
    return folder, pd.DataFrame(rows)


@pytest.fixture(scope="module")
def theirs(cocopp, logged):
    data_sets = {data.funcId: data for data in cocopp.load(str(logged[0]))}
    assert set(data_sets) == set(FUNCTIONS)
    return data_sets


@pytest.fixture(params=["results", "logs"])
def runs(request, logged):
    folder, results = logged
    return results if request.param == "results" else read_logs(folder).test_runs


@pytest.mark.compiled
def test_the_runs_include_targets_that_all_some_and_none_reach(logged):
    table = aosconf.art(logged[1])
    assert set(table["successes"]) > {0, len(INSTANCES)}


@pytest.mark.compiled
def test_art_equals_cocopps_for_every_target(runs, theirs):
    table = aosconf.art(runs)
    for function, data in theirs.items():
        ours = table["art"][table["problem"] == f"f{function}"]
        np.testing.assert_allclose(ours, data.detERT(TARGETS), rtol=1e-12)


@pytest.mark.compiled
def test_runtimes_equal_cocopps_for_every_run_and_target(runs, theirs):
    def in_order(instances, hits):
        return sorted(zip(instances, np.nan_to_num(hits, nan=-1).tolist(), strict=True))

    for function, data in theirs.items():
        own = runs[runs["instance"].str.startswith(f"bbob_f{function:03}")]
        instances = own["instance"].str.extract(r"_i(\d+)")[0].astype(int)
        # The columns after the real runs are the copies that balance the instances.
        runtimes = np.array(data.detEvals(TARGETS)).T[: len(INSTANCES)]
        assert in_order(instances, hit_matrix(own)) == in_order(data.instancenumbers, runtimes)


@pytest.mark.compiled
def test_the_ecdf_agrees_with_cocopps_simulated_restarts(logged, theirs):
    np.random.seed(1)
    simulated = [data.evals_with_simulated_restarts(TARGETS, 700) for data in theirs.values()]
    runtimes = np.concatenate([np.ravel(runtimes) for runtimes in simulated])
    curve = aosconf.ecdf(logged[1])
    shares = [(runtimes <= evaluations).mean() for evaluations in curve["evaluations"]]
    np.testing.assert_allclose(curve["share"], shares, atol=0.003)


def test_the_reference_archives_are_refused_by_name(cocopp):
    archives = list((Path(cocopp.__file__).parent / "refalgs").glob("*.tar.gz"))
    assert len(archives) >= 6
    for archive in archives:
        name = archive.name.removesuffix(".tar.gz")
        cause = "reference algorithms" if name.endswith("bbob") else "suite bbob-"
        with pytest.raises(aosconf.InputError, match=f"{name}.*{cause}"):
            read_logs(archive)
