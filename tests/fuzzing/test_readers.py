import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
def test_a_damaged_file_is_read_or_refused_within_the_caps():
    command = [sys.executable, "-m", "tests.fuzzing"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert done.returncode == 0, done.stderr
    assert " 0 refused" not in done.stdout  # or the damage would not be reaching that reader
