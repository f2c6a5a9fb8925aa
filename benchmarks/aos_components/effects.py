"""What each component does to the cost.

`costs` has a row for each of the METHODS, and a column for each repeat. The repeats have different
instances and seeds, so whatever one predicts of another is an effect and not noise.
"""

import itertools

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from sklearn.ensemble import RandomForestRegressor
from sklearn.inspection import permutation_importance
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

from benchmarks.aos_components.sweep import COMPONENTS, METHODS


def by_repeat(costs: pd.DataFrame) -> pd.DataFrame:
    """From costs on each instance to means over the functions. Repeat r has the r-th of each."""
    functions = pd.Series([name.split("_")[1] for name in costs.columns], costs.columns)
    return costs.T.groupby(functions.groupby(functions).cumcount() + 1).mean().T


def marginals(costs: pd.DataFrame, component: str) -> pd.DataFrame:
    """For each of a component's choices, the mean over all methods that have it; lowest first."""
    means = costs.groupby(METHODS[component]).mean()
    return means.loc[means.mean(axis=1).sort_values().index]


def explained(costs: pd.DataFrame, components: list[str]) -> float:
    """The variance of the methods' true costs that these components explain together.

    It is the covariance between two repeats of the marginal means, to which noise adds nothing.
    """
    means = costs.groupby([METHODS[component] for component in components]).transform("mean")
    covariance = np.cov(means, rowvar=False, bias=True)
    return float(covariance[np.triu_indices_from(covariance, 1)].mean())


def shares(costs: pd.DataFrame) -> pd.Series:
    """Of the true variance, for each component and each interaction of two (Sobol's indices)."""
    alone = {component: explained(costs, [component]) for component in COMPONENTS}
    pairs = {
        f"{a} × {b}": explained(costs, [a, b]) - alone[a] - alone[b]
        for a, b in itertools.combinations(COMPONENTS, 2)
    }
    return pd.Series(alone | pairs) / explained(costs, COMPONENTS)


def importances(costs: pd.DataFrame) -> pd.DataFrame:
    """How much of its R² on each repeat a forest loses when a component is shuffled.

    The forest has learnt from the other repeats. This counts a component's interactions too.
    """
    found, centred = {}, costs - costs.mean()
    for repeat in costs:
        forest = RandomForestRegressor(50, min_samples_leaf=5, random_state=1)
        model = make_pipeline(OneHotEncoder(sparse_output=False), forest)
        model.fit(METHODS, centred.drop(columns=repeat).mean(axis=1))
        loss = permutation_importance(model, METHODS, centred[repeat], random_state=1)
        found[repeat] = loss.importances_mean
    return pd.DataFrame(found, COMPONENTS)


def figure(costs: pd.DataFrame, at_random: pd.Series) -> Figure:
    """The marginal cost of every choice, less that of random choice in the same repeat."""
    excess = costs - at_random
    sizes = [METHODS[component].nunique() for component in COMPONENTS]
    drawing = Figure(figsize=(7, 8), layout="constrained")
    panels = drawing.subplots(len(COMPONENTS), sharex=True, height_ratios=sizes)
    for axes, component in zip(panels, COMPONENTS, strict=True):
        means = marginals(excess, component)
        spread = excess.mean(axis=1).groupby(METHODS[component]).quantile([0.1, 0.9]).unstack()
        low, high = spread.loc[means.index].T.to_numpy()
        axes.hlines(means.index, low, high, "0.85", lw=6, label="the middle 80% of its methods")
        for repeat, marker in zip(means, itertools.cycle("o+x")):
            axes.plot(means[repeat], means.index, marker, ms=5, label=f"mean in repeat {repeat}")
        axes.axvline(0, color="0.2", lw=0.8)
        axes.set_ylim(len(means) - 0.5, -0.5)
        axes.set_title(component, loc="left", fontsize="medium", fontweight="bold")
        axes.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("cost, less that of random choice (lower is better)")
    legend = panels[0].get_legend_handles_labels()
    drawing.legend(*legend, loc="outside upper center", ncols=3, frameon=False)
    return drawing
