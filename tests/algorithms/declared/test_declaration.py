import enum
import re

import pytest

import aosconf
from aosconf import Choice, InputError, Integer, Real
from aosconf.algorithms.declared.declaration import MOST_KNOBS
from aosconf.space.configspace import values_of
from aosconf.space.presets import presets_of
from aosconf.space.targets import get_target


def idle(run):
    run.count(0)


SEARCH = aosconf.algorithm(
    step=Real(1e-4, 1, log=True),
    move=Choice(["gauss", "one"], default="one"),
    size=Integer(2, 100, default=10, static=True),
)(idle)


def test_defaults_are_as_declared_or_in_the_middle():
    config = aosconf.run(SEARCH).config
    assert config == {
        "step.control": "static",
        "step": pytest.approx(0.01),
        "move.control": "static",
        "move": "one",
        "size": 10,
    }


def test_the_static_space_holds_the_declared_ranges():
    space = aosconf.space(SEARCH, "static")
    assert (space["step"].lower, space["step"].upper, space["step"].log) == (1e-4, 1, True)
    assert (space["size"].lower, space["size"].upper) == (2, 100)
    assert space["move"].choices == ("gauss", "one")


def test_every_point_of_the_online_space_controls_a_knob_and_runs():
    space = aosconf.space(SEARCH, "online")
    space.seed(1)
    assert "size.control" not in space
    for config in map(values_of, space.sample_configuration(30)):
        assert {config["step.control"], config["move.control"]} != {"static"}
        assert aosconf.run(SEARCH, config=config).config.items() >= config.items()


@pytest.mark.slow
def test_a_space_grows_in_proportion_to_the_knobs():
    def online(count):
        knobs = {f"k{i}": Real(0, 1) for i in range(count)}
        return aosconf.space(aosconf.algorithm(**knobs)(idle), "online")

    assert len(large := online(MOST_KNOBS)) == len(online(2)) * MOST_KNOBS / 2
    assert len(large.forbidden_clauses) == 1


def test_a_function_named_like_a_built_in_target_has_its_own_presets():
    def de(run): ...

    presets = presets_of(get_target(aosconf.algorithm(rate=Real(0, 1))(de)))
    assert "adaptive" in presets and not {"tuned", "classic"} & presets.keys()


def test_options_are_named_after_what_they_are():
    colour = enum.Enum("Colour", "RED")
    options = ["a", 2, 0.5, None, True, idle, colour.RED, (1, 2), object()]
    names = ["a", "2", "0.5", "None", "True", "idle", "RED", "1-2", "object"]
    assert Choice(options).options == dict(zip(names, options, strict=True))
    assert Choice(options, default=None).default == "None"
    assert Choice({"x": idle, "y": max}, default=max).default == "y"


@pytest.mark.parametrize(
    ("knobs", "message"),
    [
        ("rate=Real(1, 0)", "low must be below high"),
        ("rate=Real(0, 1, log=True)", "a log scale needs a low above 0"),
        ("rate=Real(0, 1, default=2)", "the default 2 is outside"),
        ("rate=Real('0', 1)", "low must be a number"),
        ("rate=Real(0, float('inf'))", "high must be within"),
        ("rate=Real(0, float('nan'))", "high must be within"),
        ("rate=Real(1e-20, 1e-15)", "the range is narrower"),
        ("size=Integer(1, 2.5)", "high must be a whole number"),
        ("move=Choice('abc')", "the options must be a list"),
        ("move=Choice({'a', 'b'})", "the options must be a list"),
        ("move=Choice(['a'])", "a choice needs at least two"),
        ("move=Choice([1, '1'])", "two options are named '1'"),
        ("move=Choice(['a', 'b'], default='c')", "the default 'c' is not among a, b"),
        ("move=Choice(range(65))", "move has more than the 64 options"),
        ("rate=(0, 1)", "rate must be an aosconf.Real"),
        ("Real(0, 1)", "name the knobs"),
        ("", "name the knobs"),
        ("**{'a.b': Real(0, 1)}", "a knob's name has only"),
        ("**{f'k{i}': Real(0, 1) for i in range(21)}", "21 knobs are more than the limit"),
        ("a=Real(0, 1), precision=Real(0, 1)", "precision is an argument of the decorator"),
        ("a=Real(0, 1), maximise=True", "maximise must be .* other arguments are maximize"),
        ("a=Real(0, 1), optimum='0'", "optimum must be a number"),
        ("a=Real(0, 1), optimum=int", "optimum\\(None\\) raised TypeError"),
        ("a=Real(0, 1), optimum=lambda instance: 'x'", "optimum\\(None\\) gave 'x'"),
        ("a=Real(0, 1), dimension=0", "the dimension must be"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, knobs, message):
    line = f"@algorithm({knobs})"
    file = tmp_path / "mine.py"
    file.write_text(f"from aosconf import algorithm, Choice, Integer, Real\n{line}\ndef f(run): 1")
    with pytest.raises(InputError, match=rf"mine.py, line 2: {message}.*\n +{re.escape(line)}$"):
        aosconf.run(f"{file}:f")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@aosconf.algorithm\ndef f(run): 1", "line 2: name the knobs"),
        ("@knob\ndef f(config, seed): 1", "line 2: f must take one argument"),
        ("@knob\ndef f(run): yield", "line 2: f must be a plain function"),
        ("aosconf.Real(0, 1, logscale=True)", r"(?s)line 2, in <module>.*'logscale'"),
        ("def f(run)", r'(?s)imported:\n  File ".*mine.py", line 2\n.*SyntaxError'),
        ("def f(run): 1", "f has no knobs. Declare them"),
    ],
)
def test_a_function_that_is_no_algorithm_is_named(tmp_path, text, message):
    file = tmp_path / "mine.py"
    file.write_text(f"import aosconf; knob = aosconf.algorithm(a=aosconf.Real(0, 1))\n{text}")
    with pytest.raises(InputError, match=message):
        aosconf.run(f"{file}:f")
