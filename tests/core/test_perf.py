import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import os
from aosconf.core.rng import seeded, uniform
uniform(seeded(1))
print(os.getpid())
"""


@pytest.mark.compiled
@pytest.mark.skipif(sys.platform != "linux", reason="perf is Linux's")
def test_the_map_names_a_kernel_that_the_script_ran(tmp_path):
    (tmp_path / "mine.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "aosconf.core.native.perf", tmp_path / "mine.py"]
    file = Path(f"/tmp/perf-{int(subprocess.check_output(command))}.map")
    names = {line.split()[2] for line in file.read_text().splitlines()}
    file.unlink()
    assert "aosconf.core.rng.uniform" in names
