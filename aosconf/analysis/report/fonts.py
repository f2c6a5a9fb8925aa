"""The fonts of figures: a light copy of matplotlib's own, and any that other scripts need."""

import functools
import io
import logging
import re
import unicodedata
import zlib
from contextlib import suppress
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from aosconf.core.native.cache import cache_folder
from aosconf.core.output.atomic import write_atomically

_FULL = "DejaVu Sans"
_FULL_FILE = str(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"))
_BOLD_FILE = _FULL_FILE.removesuffix(".ttf") + "-Bold.ttf"
_COMMON = (*map(chr, range(32, 256)), *"–—‘’“”…−∞≤≥→⁰⁴⁵⁶⁷⁸⁹⁻₀₁μ≈•")

_log = logging.getLogger(__name__)


@functools.cache
def plain_family() -> str:
    """A font of the common characters alone, kept in the cache folder.

    Each PDF embeds a subset of its font, and to take that from all of DejaVu Sans would cost
    more than to draw the figure.
    """
    if folder := cache_folder():
        with suppress(OSError, RuntimeError):
            regular, bold = (_light_copy(folder, Path(file)) for file in (_FULL_FILE, _BOLD_FILE))
            return _registered(regular, bold)
    return _FULL


def legible(text: str) -> str:
    """The text, with a code such as U+6771 for each character that no installed font has."""
    return "".join(c if c in _COMMON or _family_with(c) else f"[U+{ord(c):04X}]" for c in text)


def width_of(text: str) -> int:
    """In characters, of which East Asian ones count as two."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def choose_fonts(figure: Figure) -> bool:
    """Give each text the fonts that it needs. True if any is not one of matplotlib's own."""
    used: set[str] = set()
    for text in figure.findobj(Text):
        rare = sorted({c for c in text.get_text() if c not in _COMMON and c != "\n"})
        if rare:
            families = dict.fromkeys([_FULL, *filter(None, map(_family_with, rare))])
            text.set(
                fontfamily=list(families), text="\n".join(map(legible, text.get_text().split("\n")))
            )
            used |= families.keys()
    return bool(used - {_FULL})


@functools.cache
def _family_with(character: str) -> str | None:
    if font_manager.get_font(_FULL_FILE).get_char_index(ord(character)):
        return _FULL
    for path in _installed():
        with suppress(OSError, RuntimeError):  # FreeType cannot open every font
            font = font_manager.get_font(path)
            if font.scalable and font.get_char_index(ord(character)):
                return _registered(path, path)
    _warn_once()
    return None


@functools.cache
def _installed() -> list[str]:
    """Upright sans-serif ones first. matplotlib's own list misses a font installed later."""

    def rank(path: str) -> tuple[bool, bool, str]:
        name = Path(path).name.lower()
        is_styled = any(word in name for word in ("bold", "italic", "light", "thin", "black"))
        return is_styled, "serif" in name, path

    paths = font_manager.findSystemFonts()
    return sorted((path for path in paths if "lastresort" not in path.lower()), key=rank)


@functools.cache
def _registered(regular: str, bold: str) -> str:
    """The name of a new family of these files."""
    name = "aosconf" + re.sub(r"\W", "", Path(regular).stem)
    for weight, path in (("normal", regular), ("bold", bold)):
        entry = font_manager.FontEntry(fname=path, name=name, weight=weight, size="scalable")
        font_manager.fontManager.ttflist.append(entry)
    return name


@functools.cache
def _warn_once() -> None:
    _log.warning(
        "warning: no installed font has all the characters of your names, so figures show codes "
        "such as [U+6771]. Install one, such as Noto Sans CJK, and run aosconf report again."
    )


def _light_copy(folder: Path, font: Path) -> str:
    key = zlib.crc32(repr((_COMMON, matplotlib.__version__)).encode())
    if not (copy := folder / f"{font.stem}-{key:08x}.ttf").exists():
        write_atomically(copy, _subset(font))
    FT2Font(str(copy))  # which fails if it is damaged
    return str(copy)


def _subset(file: Path) -> bytes:
    from fontTools import subset, ttLib

    options = subset.Options(layout_features=[], legacy_kern=True, glyph_names=True)
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(text="".join(_COMMON))
    saved = io.BytesIO()
    with ttLib.TTFont(file, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.save(saved)
    return saved.getvalue()
