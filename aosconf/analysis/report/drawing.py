"""The style and layout that all figures share.

Margins are fixed in inches, and logarithmic axes are linear ones that hold exponents: matplotlib's
layout engines and minor ticks would take most of a report's time.
"""

import contextlib
import io
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter
from PIL import Image

from aosconf.analysis.formatting import shortened
from aosconf.analysis.report import fonts
from aosconf.analysis.report.styles import Style

Box = tuple[float, float, float, float]  # left, bottom, width and height, in shares of a figure

INK, MUTED, EDGE, PALE = "#1f2933", "#616e7c", "#9aa5b1", "#e4e7eb"
WIDTH = 9.0  # of every figure, in inches
MOST_PANELS = 24

_CHARACTER = 0.07  # a generous width of one, in inches
_LONGEST_LABEL = 44
_SMALL_FILE = 100_000  # bytes
_STYLE: dict = {
    "axes.axisbelow": True,
    "axes.edgecolor": EDGE,
    "axes.formatter.limits": (-4, 6),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.titlesize": 9,
    "axes.titley": 1,
    "figure.dpi": 180,
    "figure.labelsize": 9,
    "font.size": 8.5,
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "text.color": INK,
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "xtick.color": MUTED,
    "xtick.major.size": 0,
    "ytick.color": MUTED,
    "ytick.major.size": 0,
}


@contextlib.contextmanager
def style() -> Iterator[None]:
    """Figures are made and saved inside this, whatever the user's own settings."""
    with matplotlib.style.context(["default", _STYLE, {"font.family": fonts.plain_family()}]):
        yield


def panels(
    count: int,
    columns: int,
    height: float,
    x_label: str,
    y_label: str = "",
    legend: Mapping[str, Style] | None = None,
    **margins: Any,
) -> tuple[Figure, list[Axes]]:
    """A `grid` with an Axes in each panel."""
    figure, boxes = grid(count, columns, height, x_label, y_label, legend, **margins)
    all_axes = [figure.add_axes(box) for box in boxes]
    for axes in all_axes:
        axes.locator_params(nbins=4 if min(columns, count) > 1 else 8)
        axes.yaxis.set_offset_position("right")  # where a factor like 1e6 misses the title
    return figure, all_axes


def grid(
    count: int,
    columns: int,
    height: float,
    x_label: str,
    y_label: str = "",
    legend: Mapping[str, Style] | None = None,
    *,
    left: float = 0.8,
    right: float = 0.2,
    gaps: tuple[float, float] = (0.6, 0.55),
) -> tuple[Figure, list[Box]]:
    """The places of panels, each `height` high, under a legend of arms. Lengths are in inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    names = [label(arm) for arm in legend or ()]
    across = max(
        1, int((WIDTH - left) / (0.65 + _CHARACTER * max(map(fonts.width_of, names), default=0)))
    )
    top, bottom = 0.32 + 0.19 * math.ceil(len(names) / across), 0.55
    total = top + rows * height + (rows - 1) * gaps[1] + bottom
    width = (WIDTH - left - right - (columns - 1) * gaps[0]) / columns
    figure = Figure((WIDTH, total))
    FigureCanvasAgg(figure)
    boxes = []
    for row, column in (divmod(index, columns) for index in range(count)):
        x, y = left + column * (width + gaps[0]), total - top - height - row * (height + gaps[1])
        boxes.append((x / WIDTH, y / total, width / WIDTH, height / total))
    figure.supxlabel(x_label, x=(WIDTH + left - right) / 2 / WIDTH, y=0.08 / total)
    figure.supylabel(y_label, x=0.06 / WIDTH, y=(total + bottom - top) / 2 / total)
    if legend:
        handles = [Line2D([], [], **style.line) for style in legend.values()]
        corner = (left / WIDTH, 1)
        figure.legend(
            handles, names, loc="upper left", bbox_to_anchor=corner, ncols=across, borderaxespad=0
        )
    return figure, boxes


def labelled_rows(labels: Sequence[str], x_label: str, right: float = 0.3) -> tuple[Figure, Axes]:
    """One panel with a row for each label, from y = 0 at the top."""
    labels = [label(text) for text in labels]
    left = 0.3 + _CHARACTER * max(map(fonts.width_of, labels))
    figure, (axes,) = panels(1, 1, 0.25 * len(labels) + 0.1, x_label, left=left, right=right)
    axes.set_yticks(range(len(labels)), labels, color=INK)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.grid(False, axis="y")
    axes.spines["left"].set_visible(False)
    return figure, axes


def label(text: str) -> str:
    return _shortened(text, _LONGEST_LABEL)


def title(axes: Axes, text: str) -> None:
    axes.set_title(fitted(text, axes.get_position().width))


def fitted(text: str, share: float) -> str:
    """A title, shortened to a share of the figure's width. A path keeps its end."""
    width = int(share * WIDTH / _CHARACTER) - 3
    if "/" in text and len(text) > width:
        text = "…" + text[1 - width :]
    return _shortened(text, width)


def _shortened(text: str, width: int) -> str:
    shorter = (fonts.legible(shortened(text, most)) for most in range(width, 2, -1))
    return next((text for text in shorter if fonts.width_of(text) <= width), "…")


def evaluations_axis(axes: Axes, last: float) -> None:
    """A linear horizontal axis, labelled like 0, 50k, 100k."""
    axes.set_xlim(0, max(1, last))
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.locator_params(axis="x", nbins=3, integer=True)


def staggered(index: int, points: int, markers: int) -> slice:
    """Where the index-th curve of a panel has its markers, so that they seldom hide each other."""
    step = max(1, points // markers)
    return slice(int(step * (0.618 * (index + 1) % 1)), None, step)


def render(figure: Figure) -> tuple[bytes, bytes]:
    """The figure as PNG and as PDF. It is emptied, to free its memory."""
    pdf = io.BytesIO()
    has_other_fonts = fonts.choose_fonts(figure)
    png = _png(figure)
    # Not every font can be embedded as TrueType.
    with matplotlib.rc_context({"pdf.fonttype": 3} if has_other_fonts else {}):
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    for axes in figure.axes:
        axes.remove()  # to clear it would first rebuild it
    figure.clear()
    FigureCanvasAgg(figure)
    return png, pdf.getvalue()


def _png(figure: Figure) -> bytes:
    """A large one has 256 colours, which make a third of the size."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    if figure.axes:
        png = _encoded(image := image.convert("RGB"), figure.dpi)
        if len(png) <= _SMALL_FILE:
            return png
        return _encoded(image.quantize(method=Image.Quantize.MAXCOVERAGE), figure.dpi)
    # It has only lines. This method is quicker, but would lose a pale fill.
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    # The palette holds averages, which leave the background a shade short of white.
    image.putpalette([255 if level > 252 else level for level in image.getpalette() or ()])
    return _encoded(image, figure.dpi)


def _encoded(image: Image.Image, dpi: float) -> bytes:
    png = io.BytesIO()
    image.save(png, "png", dpi=(dpi, dpi))
    return png.getvalue()
