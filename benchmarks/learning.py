"""How well each controller learns from success or failure alone, with few or many offspring.

One option of four, or one fifth of a range, succeeds in 50% of draws and the rest in 5%. Each
figure is the share of the later 3,000 of 6,000 draws that went there, as a mean over five seeds.
"""

import argparse
import random
from statistics import fmean

import aosconf

DRAWS, SEEDS, SIZES = 6000, 5, (1, 2, 20)
GOOD_FIFTHS = {"top fifth": 0.8, "middle fifth": 0.4}
BOTH = ("random", "pm", "ap", "dmab", "aos", "self_adaptive")
NUMERIC = (*BOTH, "arps", "earpc", "jade", "shade", "fuzzy")
CATEGORICAL = (*BOTH, "hyper_heuristic")
SHORT_PERIODS = {"hyper_heuristic": {"tenure": 100}}


def share(control: str, size: int, low: float | None, seed: int) -> float:
    knob = {"choices": range(4)} if low is None else {"bounds": (0, 1)}
    controller = aosconf.Controller(control, seed=seed, **knob, **SHORT_PERIODS.get(control, {}))
    draw, hits = random.Random(seed).random, []
    while len(hits) < DRAWS:
        values = [controller.propose()] if size == 1 else controller.propose(size).tolist()
        good = [value == 2 if low is None else low <= value <= low + 0.2 for value in values]
        costs = [float(draw() >= (0.5 if is_good else 0.05)) for is_good in good]
        controller.observe(1.0, costs[0] if size == 1 else costs)
        hits += good
    return fmean(hits[DRAWS // 2 :])


def cell(control: str, low: float | None) -> str:
    if control not in (CATEGORICAL if low is None else NUMERIC):
        return ""
    means = (fmean(share(control, size, low, seed) for seed in range(SEEDS)) for size in SIZES)
    return " / ".join(f"{100 * mean:.0f}" for mean in means)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print(f"Percent of draws, with {' / '.join(map(str, SIZES))} offspring at a time\n")
    print("| controller | one option of four |", " | ".join(GOOD_FIFTHS), "|")
    for control in dict.fromkeys(NUMERIC + CATEGORICAL):
        cells = [cell(control, low) for low in (None, *GOOD_FIFTHS.values())]
        print(f"| `{control}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
