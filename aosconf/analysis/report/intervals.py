"""Figures of differences with their confidence intervals, one to a row."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aosconf.analysis.formatting import number
from aosconf.analysis.report import drawing
from aosconf.analysis.report.styles import PLAIN, Style
from aosconf.analysis.verdict.comparison import Gain

DECIDED = Style("#14466b")
_BAND = "#d9dee4"  # anything paler is lost among the 256 colours of a PNG
_WIDEST = 8  # times the typical difference; a larger one would squeeze the rest to nothing


class Row(NamedTuple):
    label: str
    value: float
    low: float
    high: float
    style: Style = PLAIN

    @classmethod
    def of(cls, label: str, gain: Gain, style: Style | None = None) -> Self:
        return cls(label, gain.gain, gain.low, gain.high, style or PLAIN)

    def negated(self) -> Self:
        return self._replace(value=-self.value, low=-self.high, high=-self.low)


def draw(groups: Mapping[str, Sequence[Row]], x_label: str, margin: float = 0) -> Figure:
    """Each group of rows stands under its heading, unless that is empty."""
    lines: list[Row | str] = []
    for heading, own in groups.items():
        lines += [heading, *own] if heading else own
    labels = [line if isinstance(line, str) else line.label for line in lines]
    figure, axes = drawing.labelled_rows(labels, x_label)
    rows = {y: line for y, line in enumerate(lines) if isinstance(line, Row)}
    for y, text in enumerate(axes.get_yticklabels()):
        if y not in rows:
            text.set_fontweight("bold")
            axes.axhline(y, color=drawing.PALE, linewidth=0.8)
    low, high = _limits(list(rows.values()), margin)
    axes.axvspan(-margin, margin, color=_BAND, linewidth=0, zorder=0)
    axes.axvline(0, color=drawing.MUTED, linewidth=0.8)
    for y, row in rows.items():
        _draw_row(axes, y, row, low, high)
    axes.set_xlim(low, high)
    return figure


def _limits(rows: list[Row], margin: float) -> tuple[float, float]:
    sizes = np.abs([row.value for row in rows if row.value])
    reach = _WIDEST * max(margin, np.median(sizes)) if sizes.size else np.inf
    near = [row for row in rows if abs(row.value) <= reach]
    ends = np.array([end for row in near for end in (row.value, row.low, row.high)], float)
    ends = ends[np.isfinite(ends)].clip(-reach, reach)
    low, high = ends.min(initial=-margin), ends.max(initial=margin)
    room = 0.05 * (high - low) if high - low > 1e-280 else 1  # matplotlib's own limit
    return low - room, high + room


def _draw_row(axes: Axes, y: int, row: Row, low: float, high: float) -> None:
    colour = row.style.colour
    if low < row.value < high:
        if np.isfinite([row.low, row.high]).all():
            axes.plot(np.clip([row.low, row.high], low, high), [y, y], color=colour, linewidth=2)
        axes.plot(row.value, y, markersize=6.5, **row.style.point)
        return
    side, marker, align = (0.012, "<", "left") if row.value < 0 else (0.988, ">", "right")
    place = axes.get_yaxis_transform()
    axes.plot(side, y, marker, color=colour, markersize=6.5, transform=place)
    beside = side + (0.015 if row.value < 0 else -0.015)
    axes.text(beside, y, number(row.value), ha=align, va="center", size=7.5, transform=place)
