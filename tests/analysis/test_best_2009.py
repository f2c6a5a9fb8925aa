import importlib.util

import pandas as pd
import pytest

from aosconf.analysis.best_2009 import with_best_2009
from aosconf.analysis.targets import TARGETS

# The errors 1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-5 and 1e-7.
PRINTED = TARGETS[[5, 10, 15, 20, 25, 35, 45]]


def table(problem, dimension=20):
    return pd.DataFrame({"dimension": dimension, "problem": problem, "target": PRINTED, "art": 9e4})


@pytest.mark.skipif(not importlib.util.find_spec("cocopp"), reason="needs cocopp")
@pytest.mark.parametrize(
    ("problem", "printed"),
    [
        ("f1", [43] * 7),
        ("f7", [1351, 4274, 9503, 16523, 16524, 16524, 16969]),
        ("f14", [75, 239, 304, 451, 932, 1648, 15661]),
    ],
)
def test_it_is_the_first_row_of_tables_xi_and_xii_of_sharma_et_al(problem, printed):
    found = with_best_2009(table(problem))
    assert found["best_2009"].tolist() == pytest.approx(printed, abs=1)
    assert found["ratio"].tolist() == (9e4 / found["best_2009"]).tolist()


def test_there_is_none_in_another_dimension_or_without_cocopp(monkeypatch):
    assert with_best_2009(table("f1", dimension=7)) is None
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert with_best_2009(table("f1")) is None
