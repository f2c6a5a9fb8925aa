"""Figures 11 to 15 of Sharma et al. (2020): the strategies in use, and the error, over one run.

The figure shows seed 1, and the table sums up the seeds 1 to 11. A run has 200,000 evaluations.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import aosconf
from aosconf.algorithms.de.strategies import STRATEGIES

# Of its RecPM on four strategies the paper gives only these values.
FOUR = {
    "NP": 168,
    "mutation.p_min": 0.17,
    "mutation.options": "rand/1,rand/2,rand-to-best/2,current-to-rand/1",
}
METHODS = {"RecPM on four": ("recpm-aos", FOUR), "U-AOS-FW": ("u-aos-fw", {})}
CASES = [
    *(("RecPM on four", name) for name in ("f5_i1", "f7_i1")),
    *(
        ("U-AOS-FW", n)
        for n in ("f5_i1", "f7_i1", "f4_i2", "f8_i10", "f13_i14", "f17_i2", "f23_i4")
    ),
]
SEEDS = range(1, 12)
SOLVED = 1e-8


def run(method: str, name: str, seed: int) -> aosconf.Result:
    preset, config = METHODS[method]
    instance = f"bbob_{name}_d20"
    return aosconf.run("de", instance, preset=preset, config=config, seed=seed, trace=True)


def shares(result: aosconf.Result) -> pd.DataFrame:
    """Each strategy's share of the offspring (column), by generation."""
    trace = pd.DataFrame(result.trace, dtype=float)
    trace.index = trace["evaluations"] / result.config["NP"]
    columns = [f"mutation={name}" for name in STRATEGIES.names]
    return trace.reindex(columns=columns).dropna(how="all").fillna(0)


def draw(axes: Axes, result: aosconf.Result) -> None:
    used = shares(result)
    axes.stackplot(used.index, used.T, labels=STRATEGIES.names, alpha=0.6)
    axes.set(xlabel="generation", ylabel="share", xlim=used.index[[0, -1]], ylim=(0, 1))
    at, best = np.array([*result.history, (result.evaluations, result.best)]).T
    errors = np.maximum(best - (result.best - result.error), SOLVED)
    right = axes.twinx()
    right.step(at / result.config["NP"], errors, "k", where="post")
    right.set(yscale="log", ylabel="error")


def summary(results: list[aosconf.Result]) -> str:
    solved = [r.evaluations / r.config["NP"] for r in results if r.error <= SOLVED]
    generations = f"{np.median(solved):.0f}" if solved else "–"
    error = np.median([result.error for result in results])
    largest = max(shares(result).mean().max() for result in results)
    return f"{len(solved)} | {generations} | {max(error, SOLVED):.2g} | {largest:.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", type=Path, default=Path("strategies.png"))
    options = parser.parse_args()
    figure = Figure(figsize=(12, 9), layout="constrained")
    panels = figure.subplots(3, 3).ravel()
    print("| method | instance | solved | median generations | median error | largest share |")
    for axes, (method, name) in zip(panels, CASES, strict=True):
        results = [run(method, name, seed) for seed in SEEDS]
        draw(axes, results[0])
        axes.set_title(f"{method}, {name}")
        print(f"| {method} | {name} | {summary(results)} |", flush=True)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    figure.savefig(options.figure, dpi=100)


if __name__ == "__main__":
    main()
