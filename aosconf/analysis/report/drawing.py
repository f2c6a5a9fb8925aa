"""The style and layout that all figures share.

Margins are fixed in inches, and logarithmic axes are linear ones that hold exponents: matplotlib's
layout engines and minor ticks would take most of a report's time.
"""

import contextlib
import io
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator
from PIL import Image

from aosconf.analysis.formatting import power_of_ten, shortened
from aosconf.analysis.report.styles import Style

INK, MUTED, PALE = "#1f2933", "#616e7c", "#e4e7eb"
WIDTH = 9.0  # of every figure, in inches
MOST_PANELS = 24

_CHARACTER = 0.07  # a generous width of one, in inches
_LONGEST_LABEL = 44
_SMALL_FILE = 100_000  # bytes
_STYLE: dict = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#9aa5b1",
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
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def panels(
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
) -> tuple[Figure, list[Axes]]:
    """A grid of panels, each `height` high, under a legend of arms. Lengths are in inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    names = [label(arm) for arm in legend or ()]
    across = max(1, int((WIDTH - left) / (0.65 + _CHARACTER * max(map(len, names), default=0))))
    top, bottom = 0.32 + 0.19 * math.ceil(len(names) / across), 0.55
    total = top + rows * height + (rows - 1) * gaps[1] + bottom
    width = (WIDTH - left - right - (columns - 1) * gaps[0]) / columns
    figure = Figure((WIDTH, total))
    FigureCanvasAgg(figure)
    axes = []
    for row, column in (divmod(index, columns) for index in range(count)):
        x, y = left + column * (width + gaps[0]), total - top - height - row * (height + gaps[1])
        axes.append(figure.add_axes((x / WIDTH, y / total, width / WIDTH, height / total)))
        axes[-1].locator_params(nbins=4 if columns > 1 else 8)
        axes[-1].yaxis.set_offset_position("right")  # where a factor like 1e6 misses the title
    figure.supxlabel(x_label, x=(WIDTH + left - right) / 2 / WIDTH, y=0.08 / total)
    figure.supylabel(y_label, x=0.06 / WIDTH, y=(total + bottom - top) / 2 / total)
    if legend:
        handles = [Line2D([], [], **style.line) for style in legend.values()]
        corner = (left / WIDTH, 1)
        figure.legend(
            handles, names, loc="upper left", bbox_to_anchor=corner, ncols=across, borderaxespad=0
        )
    return figure, axes


def labelled_rows(labels: Sequence[str], x_label: str, right: float = 0.3) -> tuple[Figure, Axes]:
    """One panel with a row for each label, from y = 0 at the top."""
    labels = [label(text) for text in labels]
    left = 0.3 + _CHARACTER * max(map(len, labels))
    figure, (axes,) = panels(1, 1, 0.25 * len(labels) + 0.1, x_label, left=left, right=right)
    axes.set_yticks(range(len(labels)), labels, color=INK)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.grid(False, axis="y")
    axes.spines["left"].set_visible(False)
    return figure, axes


def label(text: str) -> str:
    return shortened(text, _LONGEST_LABEL)


def title(axes: Axes, text: str) -> None:
    """A title, shortened to the panel's width. A path keeps its end."""
    width = int(axes.get_position().width * WIDTH / _CHARACTER) - 3
    if "/" in text and len(text) > width:
        text = "…" + text[1 - width :]
    axes.set_title(shortened(text, width))


def powers_of_ten(axis: Axis, most: int = 5) -> None:
    """Label an axis that holds exponents. It must span at least one whole number."""
    axis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 3, 5], min_n_ticks=1))
    axis.set_major_formatter(lambda exponent, _: power_of_ten(exponent))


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
    """The figure as PNG and as PDF. It is cleared, to free its memory."""
    png, pdf = io.BytesIO(), io.BytesIO()
    figure.savefig(png, format="png")
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    figure.clear()
    return png.getvalue(), pdf.getvalue()


def compact_png(png: bytes) -> bytes:
    """A figure for the page: a large one in 256 colours, at a third of the size."""
    if len(png) <= _SMALL_FILE:
        return png
    compact = io.BytesIO()
    with Image.open(io.BytesIO(png)) as image:
        image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(compact, "png")
    return compact.getvalue()
