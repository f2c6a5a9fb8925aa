"""How often a campaign of two equal arms names a side, when accidents happen to it.

Each campaign has each of these with a chance of a half: a leak that fails all later runs of its
worker, a crash, an outage, an edit of the target's code, a drift with time, and one with a worker's
age. A campaign that stops is resumed once the edit is undone. Every second one tunes its arms.

Run it from the checkout: python -m benchmarks.accidents
"""

import argparse
import logging
import random
import tempfile
from collections import Counter
from pathlib import Path

from tests.campaign.accidents import ACCIDENTS, names_a_side, run_with


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=200)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    counts = {"given": Counter[str](), "tuned": Counter[str]()}
    for seed in range(options.campaigns):
        rng, arms = random.Random(f"accidents {seed}"), list(counts)[seed % 2]
        accidents = [name for name in ACCIDENTS if rng.random() < 0.5]
        with tempfile.TemporaryDirectory() as folder:
            cause, verdict = run_with(accidents, arms == "tuned", seed, Path(folder))
        assert cause is None or "settings.py changed" in cause, cause
        counts[arms].update(["campaigns", verdict["tune_or_control"]])
        counts[arms].update(stopped=bool(cause), named=names_a_side(verdict))
        print(seed, *accidents, f"| {arms} arms so far:", dict(counts[arms]), flush=True)


if __name__ == "__main__":
    main()
