import subprocess
import sys
import threading
from pathlib import Path

import pytest

import aosconf
from aosconf import InputError
from aosconf.core.digests import digests
from aosconf.core.usercode import Code

CELL = """
import dataclasses, functools, re
import numpy as np
WEIGHTS = np.array([1.0, 2.0])
NAMES = {"a", "b", "c", "d"}
WORD = re.compile("x+")
@dataclasses.dataclass
class Point:
    x: float = 1.0
    @property
    def norm(self): return abs(self.x)
    @staticmethod
    def origin(): return Point(0.0)
def helper(n): return helper(n - 1) if n else Point().norm
def make(shift):
    def cost(x, scale=3):
        return np.sum(WEIGHTS) * helper(x) + len(NAMES) + shift + (x in {"e", "f"}) + WORD.groups
    return cost
cost = functools.partial(make(5), scale=4)
"""


def pickled(thing):
    return Code.of(thing, Path).source


def cost_of(text, file="<cell>"):
    scope = {"__name__": "__main__"}
    exec(compile(text, file, "exec"), scope)
    return scope["cost"]


def test_digests_are_the_same_in_another_process_on_other_lines():
    program = (
        f"\n\n# a comment\n{CELL}\nfrom aosconf.core.digests import digests\nprint(digests(cost))"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert printed.stdout.strip() == str(digests(cost_of(CELL))), printed.stderr


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("2.0]", "2.5]", "global WEIGHTS"),
        ('"d"', '"z"', "global NAMES"),
        ("x+", "x*", "global WORD"),
        ("abs(self.x)", "-abs(self.x)", "global Point"),
        ("x: float = 1.0", "x: float = 2.0", "global Point"),
        ("n - 1", "n - 2", "global helper"),
        ("+ shift", "- shift", "code"),
        ("make(5)", "make(6)", "code"),
        ("scale=3", "scale=2", "code"),
        ("scale=4", "scale=2", "code"),
    ],
)
def test_a_change_is_seen_and_named(old, new, changed):
    before, after = digests(cost_of(CELL)), digests(cost_of(CELL.replace(old, new)))
    assert [name for name in before if before[name] != after[name]] == [changed]


def test_a_function_travels_without_the_users_own_module(tmp_path, monkeypatch):
    (tmp_path / "my_tools.py").write_text("def double(x): return 2 * x")
    monkeypatch.syspath_prepend(tmp_path)
    data = pickled(cost_of("import my_tools\ndef cost(x): return my_tools.double(x) + 1"))
    del sys.modules["my_tools"]
    (tmp_path / "my_tools.py").unlink()
    assert Code(data, "cost").load()(3) == 7


@pytest.mark.parametrize("module", ["random", "numpy.random"])
def test_a_function_of_a_global_generator_stays_one(module):
    text = f"import {module}\nfrom {module} import random as draw\n"
    cost = cost_of(f"{text}def cost(): {module}.seed(1); return draw()")
    before, sent = digests(cost), Code(pickled(cost), "cost").load()
    assert sent() == sent() == cost()
    assert digests(cost) == before


def test_a_cached_function_travels():
    cost = cost_of("import functools\n@functools.cache\ndef cost(n): return n and n + cost(n - 1)")
    assert Code(pickled(cost), "cost").load()(4) == 10


def test_objects_that_all_refer_to_one_another_are_walked_once():
    cities = [[number] for number in range(30)]
    for city in cities:
        city += cities
    before = digests(lambda: cities)
    cities[-1][0] = 0
    assert digests(lambda: cities) != before


def test_what_cannot_travel_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"lambda cannot be sent to the workers.*lock"):
        pickled(lambda: lock)


def test_a_file_is_imported_again_only_if_it_was_edited(tmp_path):
    def load():
        return Code.of("edited.py:f", tmp_path.joinpath).load()

    (tmp_path / "edited.py").write_text("def f(): return 1")
    assert load() is load()
    (tmp_path / "edited.py").write_text("def f(): return 2")
    assert load()() == 2


def test_a_file_hides_no_installed_module(tmp_path, capsys):
    (tmp_path / "wave.py").write_text("print('hello')\ndef f(): return 1")
    assert Code.of("wave.py:f", tmp_path.joinpath).load()() == 1
    assert hasattr(__import__("wave"), "Wave_read")
    assert capsys.readouterr().out == ""


def test_the_classes_that_deap_has_made_travel_and_are_fingerprinted():
    creator = pytest.importorskip("deap.creator")
    cell = """
from deap import base, creator
creator.create("Worth", base.Fitness, weights=(WEIGHT,))
creator.create("Genes", list, fitness=creator.Worth)
def cost(): return creator.Genes().fitness.weights[0]
"""
    found = []
    for weight in ("1.0", "-1.0"):
        cost = cost_of(cell.replace("WEIGHT", weight))
        found.append(digests(cost))
        data = pickled(cost)
        del creator.Worth, creator.Genes
        assert Code(data, "cost").load()() == float(weight)
        del creator.Worth, creator.Genes
    assert [name for name in found[0] if found[0][name] != found[1][name]] == [
        "run-time class Worth"
    ]


def test_a_declaration_has_the_digest_that_stored_campaigns_hold():
    declared = aosconf.algorithm(x=aosconf.Real(0, 1), y=aosconf.Choice([1, 2]))(abs)
    assert digests(declared)["code"].startswith("56f72bf4d8fc89e0")
