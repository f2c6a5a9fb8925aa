import shutil

import pandas as pd
import pytest

import aosconf

SCENARIO = """
target = "de"
train = ["bbob_f1_i1_d2"]
test = ["bbob_f1_i2-6_d2"]
coco_log = true
[budget]
evaluations = 600
[arms.still]
config = { "mutation.control" = "static", NP = 12 }
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("report")
    (scratch / "small.toml").write_text(SCENARIO)
    aosconf.tune(scratch / "small.toml", out=scratch / "small", workers=1)
    return scratch / "small"


def test_the_store_alone_gives_the_same_report_again(cli, folder, tmp_path):
    (copy := tmp_path / folder.name).mkdir()  # a campaign is named after its folder
    shutil.copy(folder / "campaign.sqlite", copy)
    done = cli("report", copy)
    assert (done.stdout, done.stderr) == (f"{copy / 'report.html'}\n", "")
    assert (copy / "report.html").read_bytes() == (folder / "report.html").read_bytes()


def test_a_campaign_ties_with_an_archive_of_its_own_coco_logs(cli, folder, tmp_path):
    archive = shutil.make_archive(tmp_path / "logged", "gztar", folder / "coco")
    assert cli("report", folder, archive, cwd=tmp_path).stdout.startswith("comparison")
    table = pd.read_csv(tmp_path / "comparison/tables/art-2d.csv", index_col="arm")
    assert table["art"]["still"].tolist() == table["art"]["logged"].tolist()
    pair = pd.read_csv(tmp_path / "comparison/tables/pairs.csv").iloc[0]
    assert pair[["difference", "wins", "ties", "losses"]].tolist() == [0, 0, 1, 0]  # one function


@pytest.mark.parametrize(("name", "cause"), [("absent", "no such folder"), (".", "holds neither")])
def test_a_path_without_results_is_refused(cli, tmp_path, name, cause):
    done = cli("report", name, cwd=tmp_path)
    assert done.returncode == 2
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())
