from contextlib import closing

import pytest

from tests.campaign.toy import recorded, write_toy


@pytest.fixture(scope="session")
def tune():
    """`aosconf.tune` without the report, which takes longer than a toy campaign."""
    import aosconf

    def call(scenario, out, workers=1, **options):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                "aosconf.campaign.results.exports.write_report", lambda campaigns, folder: None
            )
            return aosconf.tune(scenario, out=out, workers=workers, **options)

    return call


@pytest.fixture(scope="session")
def undisturbed(tune, tmp_path_factory):
    """The record of the toy campaign, run on one worker from start to end."""
    folder = tmp_path_factory.mktemp("undisturbed")
    tune(write_toy(folder), folder / "out")
    return recorded(folder / "out")


@pytest.fixture
def run_on_dask(tmp_path):
    """Runs a runner's trial on a dask worker in this process, whose files go under `disk`."""
    from distributed import LocalCluster

    from aosconf.campaign.executors import open_executor

    def run(runner, trial):
        with closing(open_executor(runner, 60, 1, cluster.scheduler_address)) as executor:
            return executor.run(trial)

    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path / "disk"}
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **options) as cluster:
        yield run
