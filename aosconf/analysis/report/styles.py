"""The colour, marker and line of each arm, which are the same in every figure and table."""

import itertools
from typing import Any, NamedTuple

from aosconf.analysis.verdict import Verdict

# Okabe and Ito's palette for colour-blind readers, with Tol's wine in place of its pale yellow.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#222222", "#e69f00", "#56b4e9", "#882255")
_MARKERS = "os^Dv<>p"
MOST_ARMS = 2 * len(COLOURS)  # in a figure: with solid lines, and then with dashed ones


class Style(NamedTuple):
    colour: str
    marker: str = "o"
    dashed: bool = False

    @property
    def point(self) -> dict[str, Any]:
        face = "white" if self.dashed else self.colour
        return {"color": self.colour, "marker": self.marker, "markerfacecolor": face}

    @property
    def line(self) -> dict[str, Any]:
        return self.point | {"linestyle": (0, (4, 1.5)) if self.dashed else "solid"}


PLAIN = Style("#8a929b")  # for the arms beyond MOST_ARMS


def styles_for(verdict: Verdict) -> dict[str, Style]:
    """The styles of the arms that figures show: the best of each kind, and then the best."""
    arms = verdict.study.arms
    ranked = list(dict.fromkeys([*verdict.means.index, *arms.index]))
    best_of_kind = arms["kind"][ranked].drop_duplicates().index
    shown = list(dict.fromkeys([*best_of_kind, *ranked]))[:MOST_ARMS]
    styles = (
        Style(colour, marker, dashed)
        for dashed in (False, True)
        for colour, marker in zip(COLOURS, _MARKERS, strict=True)
    )
    return dict(zip(itertools.compress(arms.index, arms.index.isin(shown)), styles, strict=False))
