import tracemalloc

import numpy as np

from aosconf.analysis.digest import digest, terminal_lines
from tests.analysis.made_up import campaign, costs_table


def peak_bytes(instances):
    costs = np.random.default_rng(1).normal([[[1]], [[0]]], size=(2, instances, 1))
    runs = costs_table(costs, [f"p{number}" for number in range(instances)])
    made = campaign(runs, {"arm0": "static", "arm1": "online"})
    tracemalloc.start()
    try:
        assert digest(made)["verdict"]["tune_or_control"] == "control" and terminal_lines(made)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_the_verdict_takes_memory_in_proportion_to_the_instances():
    """A matrix of all pairs of 3,000 instances would take 72 MB, or 9 MB as booleans."""
    few, many = peak_bytes(500), peak_bytes(3000)
    assert many < min(8 * few, 9e6)
