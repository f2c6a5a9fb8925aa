"""The manual's script for SLURM, with jobs that are processes on this machine."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.campaign.toy import recorded, write_toy

MANUAL = Path(__file__).parents[2] / "docs/clusters.md"
# A job's number is its process group. Its wall time is a minute, in case the test is killed.
SBATCH = """#!/bin/sh
timeout -s KILL 60 bash -c "$(cat "$1")" </dev/null >>jobs.log 2>&1 &
echo $! >>jobs
echo "Submitted batch job $!"
"""
SCANCEL = '#!/bin/sh\nkill -s KILL -- "-$1" 2>/dev/null || true\n'
FOR_THIS_MACHINE = {
    "cores=16": "cores=1, nanny=False",
    "_jobs=4": "_jobs=1",
    '"ib0"': '"lo"',
    "8787": "0",
    '"/tmp"': '"."',
    '"110m"': '"4s"',
    '"4m"': '"0s", "--dashboard-address", "127.0.0.1:0"',
    '"mine.toml"': '"toy.toml", out="out"',
    "import aosconf\n": "import aosconf.campaign.results.exports as exports, aosconf\n"
    "exports.write_report = lambda *_: None\n",
}
WAITS_FOR_ANOTHER_JOB = "while len(open('jobs').readlines()) < 2 and seed % 5 == 0: time.sleep(0.1)"


@pytest.mark.slow
def test_a_campaign_outlasts_its_jobs(tmp_path, undisturbed):
    (script,) = re.findall(r"```python long\n(from dask_jobqueue.*?)```", MANUAL.read_text(), re.S)
    for written, here in FOR_THIS_MACHINE.items():
        assert written in script
        script = script.replace(written, here)
    for name, text in {"sbatch": SBATCH, "scancel": SCANCEL}.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o700)
    write_toy(tmp_path, WAITS_FOR_ANOTHER_JOB)
    environment = os.environ | {
        "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}",
        "DASK_DISTRIBUTED__DEPLOY__LOST_WORKER_TIMEOUT": "0.1s",
    }
    command = [sys.executable, "-c", script]
    done = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    assert len((tmp_path / "jobs").read_text().split()) >= 2
    assert recorded(tmp_path / "out") == undisturbed
