"""How near to the known answers are the winners of the campaign on LeadingOnes?

    aosconf tune targets/leading_ones/scenario.toml --out campaigns/leading-ones
    python benchmarks/leading_ones.py campaigns/leading-ones

A fixed rate is judged by the exact formula of Böttcher, Doerr and Neumann (2010). A controller is
run on seeds that no campaign uses.
"""

import argparse
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.stats import sem

import aosconf
from aosconf.space.files import read_config

N = 100
TARGET = f"{Path(__file__).parents[1]}/targets/leading_ones/one_plus_one.py:search"
FIRST_SEED = 2**31  # a campaign's are below it


def expected_evaluations(rates: float | np.ndarray) -> float:
    """With one mutation rate, or one for each fitness."""
    return float(np.sum(1 / ((1 - rates) ** np.arange(N) * rates)) / 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("campaign", type=Path)
    parser.add_argument("--runs", type=int, default=1000)
    options = parser.parse_args()
    static, online = (
        read_config(options.campaign / f"best/{a}.json") for a in ("static", "online")
    )

    best = minimize_scalar(expected_evaluations, bounds=(0.001, 0.1), options={"xatol": 1e-9})
    tuned = expected_evaluations(static["rate"])
    print(f"the best fixed rate, {best.x:.5f}: {best.fun:,.0f}")
    print(f"the tuned rate, {static['rate']:.5f}: {tuned:,.0f} ({tuned / best.fun - 1:+.2%})")

    seeds = range(FIRST_SEED, FIRST_SEED + options.runs)
    results = [aosconf.run(TARGET, config=online, evaluations=10**6, seed=seed) for seed in seeds]
    spent = [result.evaluations for result in results]
    print(f"the tuned controller, {online}:")
    print(f"  {np.mean(spent):,.0f} ± {sem(spent):.0f} (standard error) in {options.runs} runs")
    optimal = np.minimum(1 / np.arange(1, N + 1), 0.5)
    print(f"the best rate for each fitness: {expected_evaluations(optimal):,.0f}")


if __name__ == "__main__":
    main()
