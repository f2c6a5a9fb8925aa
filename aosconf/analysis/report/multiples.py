"""Many panels with the same two scales, drawn straight onto a figure.

An Axes for each would take five times as long, and a report can have hundreds.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from aosconf.analysis.report import drawing
from aosconf.core.arrays import Floats

Ticks = Mapping[float, str]


class Multiples:
    """Only the panels on the left and at the bottom have their ticks labelled.

    Args:
        figure: From `drawing.grid`.
        boxes: The panels' places, from the same.
        limits: The least and the greatest x, and the same of y.
    """

    def __init__(
        self, figure: Figure, boxes: Sequence[drawing.Box], limits: Sequence[tuple[float, float]]
    ) -> None:
        self._figure, self._boxes = figure, np.array(boxes)
        self._low, self._high = np.array(limits, float).T

    def frame(self, titles: Sequence[str], x_ticks: Ticks, y_ticks: Ticks) -> None:
        (left, bottom), (right, top) = self._low, self._high
        grid = [((x, x), (bottom, top)) for x in x_ticks]
        grid += [((left, right), (y, y)) for y in y_ticks]
        panels = range(len(self._boxes))
        self.plot([(i, *line) for i in panels for line in grid], color=drawing.PALE, lw=0.6)
        edges = (left, left, right), (top, bottom, bottom)
        self.plot([(i, *edges) for i in panels], color=drawing.EDGE, lw=0.8)
        lowest = {x: i for i, x in enumerate(self._boxes[:, 0])}.values()
        for i, title in zip(panels, titles, strict=True):
            heading = drawing.fitted(title, self._boxes[i, 2])
            self._text(i, left, top, heading, (0, 4), size=9, va="baseline")
            for x, label in x_ticks.items() if i in lowest else ():
                self._text(
                    i, x, bottom, label, (0, -3.5), color=drawing.MUTED, ha="center", va="top"
                )
            for y, label in y_ticks.items() if self._boxes[i, 0] == self._boxes[0, 0] else ():
                self._text(
                    i,
                    left,
                    y,
                    label,
                    (-3.5, 0),
                    color=drawing.MUTED,
                    ha="right",
                    va="center_baseline",
                )

    def plot(self, lines: Sequence[tuple[int, Any, Any]], **style: Any) -> None:
        """Lines of one style, each given by its panel's index, its x and its y."""
        points = [np.vstack([self._placed(*line), (np.nan, np.nan)]) for line in lines]
        if points:
            self._figure.add_artist(Line2D(*np.vstack(points).T, **style))

    def _placed(self, panel: int, x: Any, y: Any) -> Floats:
        corner, size = self._boxes[panel].reshape(2, 2)
        points = np.column_stack([x, y]).clip(self._low, self._high)
        return corner + size * (points - self._low) / (self._high - self._low)

    def _text(
        self, panel: int, x: float, y: float, text: str, offset: tuple[float, float], **style: Any
    ) -> None:
        moved = offset_copy(self._figure.transFigure, self._figure, *offset, units="points")
        x, y = self._placed(panel, x, y)[0]
        self._figure.text(x, y, text, transform=moved, **style)
