import io

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image

from aosconf.analysis.report import drawing, fonts

pytestmark = pytest.mark.filterwarnings("error:Glyph")  # matplotlib's word for a box


@pytest.fixture
def installed(monkeypatch):
    paths = []
    monkeypatch.setattr(fonts, "_installed", lambda: paths)
    for cached in (fonts._family_with, fonts._warn_once):
        cached.cache_clear()
    yield paths
    fonts._family_with.cache_clear()


def write_font(path, characters):
    """Each character is a filled square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "square"])
    font.setupCharacterMap(dict.fromkeys(map(ord, characters), "square"))
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    font.setupHorizontalMetrics(dict.fromkeys((".notdef", "square"), (1000, 0)))
    font.setupHorizontalHeader(ascent=1000, descent=0)
    font.setupNameTable({"familyName": "Squares", "styleName": "Regular", "psName": "Squares"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    return str(path)


def drawn(name):
    """The label of a row with this name, and the dark pixels of its figure."""
    with drawing.style():
        figure, axes = drawing.labelled_rows([name], "")
        label = axes.get_yticklabels()[0].get_text()
        png, _ = drawing.render(figure)
    return label, (np.array(Image.open(io.BytesIO(png)).convert("L")) < 60).sum()


def test_a_name_in_another_script_is_drawn_with_a_font_that_has_it(installed, tmp_path, caplog):
    installed += [str(tmp_path / "absent.ttf"), write_font(tmp_path / "squares.ttf", "東京")]
    label, dark = drawn("東京")
    assert (label, caplog.text) == ("東京", "")
    assert dark == pytest.approx(2 * (8.5 / 72 * 180) ** 2, rel=0.15)  # two squares of 8.5 points


def test_without_such_a_font_it_is_shown_as_codes_and_the_user_is_told(installed, caplog):
    assert drawn("Москва 東京")[0] == "Москва [U+6771][U+4EAC]"
    assert caplog.text.count("no installed font") == 1
