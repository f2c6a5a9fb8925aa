import subprocess
import sys

import psutil
import pytest

from aosconf.core.processes import ProcessTree
from tests.campaign.toy import is_gone, wait_until

# It ends at once, and leaves an orphan whose id it prints.
LEAVES_AN_ORPHAN = """
import subprocess, sys
print(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"]).pid, flush=True)
"""
HOLDS_A_TREE = f"""
import sys, time
from aosconf.core.processes import ProcessTree
tree = ProcessTree([sys.executable, "-c", {LEAVES_AN_ORPHAN!r}], stdout=1)
time.sleep(300)
"""


def test_the_end_of_the_block_kills_even_an_orphan_and_keeps_the_exit_status():
    with ProcessTree([sys.executable, "-c", LEAVES_AN_ORPHAN], stdout=subprocess.PIPE) as tree:
        orphan = psutil.Process(int(tree.root.stdout.readline()))
        tree.root.wait()
        assert not is_gone(orphan)
    wait_until(lambda: is_gone(orphan), seconds=30)
    assert tree.root.returncode == 0


def test_a_tree_ends_when_its_owner_is_killed():
    with subprocess.Popen([sys.executable, "-c", HOLDS_A_TREE], stdout=subprocess.PIPE) as owner:
        orphan = psutil.Process(int(owner.stdout.readline()))
        owner.kill()
    wait_until(lambda: is_gone(orphan), seconds=30)


def test_a_program_that_cannot_start_leaves_no_process(tmp_path):
    before = psutil.Process().children()
    with pytest.raises(FileNotFoundError):
        ProcessTree([tmp_path / "missing"])
    assert set(psutil.Process().children()) <= set(before)
