import copy
import itertools
import json
import operator
import random
from contextlib import suppress

import pytest
from ConfigSpace.util import get_one_exchange_neighbourhood
from hypothesis import given
from hypothesis import strategies as st

from aosconf import InputError
from aosconf.campaign.tuner import Tuner
from aosconf.space.configspace import build_space, nearest_configuration, values_of
from aosconf.space.files import space_json
from aosconf.space.formats import read_space
from aosconf.space.targets import get_target

NAMES = "abcdefg"
NUMERIC = "bf"
TESTS = {"EQ": operator.eq, "NEQ": operator.ne, "LT": operator.lt, "GT": operator.gt}


def document(conditions=()):
    kinds = {
        True: {"type": "uniform_int", "lower": 1, "upper": 3, "log": False},
        False: {"type": "categorical", "choices": [1, 2, 3]},
    }
    listed = [kinds[name in NUMERIC] | {"name": name, "default_value": 1} for name in NAMES]
    return {"hyperparameters": listed, "conditions": list(conditions)}


def term(child, parent, value=1, kind="EQ"):
    return {"type": kind, "child": child, "parent": parent, "value": value}


def joined(kind, *parts):
    return {"type": kind, "child": parts[0]["child"], "conditions": list(parts)}


def holds(condition, values):
    if parts := condition.get("conditions"):
        return (all if condition["type"] == "AND" else any)(holds(p, values) for p in parts)
    parent = condition["parent"]
    return parent in values and TESTS[condition["type"]](values[parent], condition["value"])


def assert_just_the_active(configuration, conditions):
    values = values_of(configuration)
    inactive = {condition["child"] for condition in conditions if not holds(condition, values)}
    assert set(values) == set(NAMES) - inactive, (values, conditions)


def random_condition(rng, child, depth):
    if depth and rng.random() < 0.6:
        parts = [random_condition(rng, child, depth - 1) for _ in range(2)]
        return joined(rng.choice(["AND", "OR"]), *parts)
    parent = rng.choice(NAMES[: NAMES.index(child)])
    return term(child, parent, 2, rng.choice(list(TESTS) if parent in NUMERIC else ["EQ", "NEQ"]))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("space")

    def call(data, name="space.json"):
        (folder / name).write_text(json.dumps(data))
        return read_space(folder / name)

    return call


MISSAMPLED = {
    "the same terms under AND and under OR": [
        joined("AND", term("c", "a"), term("c", "b", 2)),
        joined("OR", term("d", "a"), term("d", "b", 2)),
    ],
    "a shallow parent and a deep one": [
        *(term(child, parent) for child, parent in ("ca", "dc", "ed")),
        joined("OR", term("g", "a", 2), term("g", "e", 2)),
    ],
    "NEQ on an inactive parent": [term("c", "a"), term("d", "c", 1, "NEQ")],
}


@pytest.mark.parametrize("conditions", MISSAMPLED.values(), ids=MISSAMPLED)
def test_a_target_gets_just_the_active_parameters_where_configspace_errs(read, conditions):
    space = read(document(conditions))
    tuner = Tuner(space, [nearest_configuration(space, {"a": 2})], instances=1, seed=1)
    tuner.extend(40)
    for _ in range(5):
        for request in [tuner.ask() for _ in range(8)]:
            assert_just_the_active(request.configuration, conditions)
            tuner.tell(request, cost=request.config_id % 5)
    for sample in space.sample_configuration(200):
        assert_just_the_active(sample, conditions)


@given(st.integers(0, 10**6))
def test_samples_follow_any_conditions_in_any_order(read, seed):
    rng = random.Random(seed)
    conditions = [random_condition(rng, child, 2) for child in rng.sample(NAMES[2:], 5)]
    space = read(document(conditions))
    space.seed(seed)
    for sample in [space.get_default_configuration(), *space.sample_configuration(30)]:
        assert_just_the_active(sample, conditions)
    for neighbour in get_one_exchange_neighbourhood(sample, seed):
        assert_just_the_active(neighbour, conditions)


def ladder(ending, levels):
    """Two switches on each level, each active if both on the level above are on."""
    names = [(f"a{level}", f"b{level}") for level in range(levels)]
    steps = [(child, *above) for above, pair in itertools.pairwise(names) for child in pair]
    if ending == "pcs":
        lines = [f"{name} {{on, off}} [on]" for pair in names for name in pair]
        return "\n".join(lines + [f"{child} | {a} == on && {b} == on" for child, a, b in steps])
    if ending == "txt":
        lines = [f'{child} "" c (on, off) | {a} == "on" & {b} == "on"' for child, a, b in steps]
        return "\n".join([f'{name} "" c (on, off)' for name in names[0]] + lines)
    switch = {"type": "categorical", "choices": ["on", "off"], "default_value": "on"}
    listed = [switch | {"name": name} for pair in names for name in pair]
    tests = [joined("AND", term(child, a, "on"), term(child, b, "on")) for child, a, b in steps]
    return json.dumps({"hyperparameters": listed, "conditions": tests})


@pytest.mark.parametrize("ending", ["pcs", "txt", "json", "yaml"])
def test_conditions_may_be_fifty_levels_deep(tmp_path, ending):
    (path := tmp_path / f"space.{ending}").write_text(ladder(ending, 50))
    default = copy.deepcopy(read_space(path)).get_default_configuration()
    sizes = sorted(len(values_of(n)) for n in get_one_exchange_neighbourhood(default, seed=1))
    assert sizes == [2 * level for level in range(1, 51) for _ in "ab"]
    path.write_text(ladder(ending, 51))
    with pytest.raises(InputError, match="50: the limit is 50 levels"):
        read_space(path)


@pytest.mark.parametrize("number", ["9" * 400, "0x" + "f" * 20_000, "1:" * 100_000 + "1"], ids=len)
def test_a_huge_number_in_yaml_is_refused(tmp_path, number):
    (tmp_path / "space.yaml").write_text(f"name: {number}")
    with pytest.raises(InputError, match="line 1: a number may have at most 300 digits"):
        read_space(tmp_path / "space.yaml")


def test_a_built_in_space_reads_back(read):
    space = build_space(get_target("de"), "online")
    again = read(json.loads(space_json(space)))
    for one in (space, again):
        one.seed(1)
    drawn = [list(map(values_of, one.sample_configuration(20))) for one in (space, again)]
    assert drawn[0] == drawn[1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"conditions"', '"condition"', "unknown key 'condition'. Did you mean 'conditions'"),
        ("false", '"false"', "b: log must be true or false"),
        ("[1, 2, 3]", '"123"', "a: choices must be a list"),
        ('"parent": "a"', '"parent": "A"', "unknown parameter 'A'. Did you mean 'a'"),
        ('"value": 1', '"value": 7', "7, which is not a value of a"),
        ('"EQ"', '"eq"', "Did you mean 'EQ'"),
        ('"child": "d"', '"child": "c"', "c has two conditions"),
        ('"parent": "a"', '"parent": "d"', "cycle"),
    ],
)
def test_a_mistake_is_named(read, old, new, message):
    text = json.dumps(document([term("c", "a"), term("d", "c")]))
    with pytest.raises(InputError, match=rf"space\.json: .*{message}"):
        read(json.loads(text.replace(old, new)))


@pytest.mark.parametrize(
    ("part", "item", "message"),
    [
        ("conditions", joined("OR", term("c", "a"), term("d", "b")), "of c has a part for d"),
        ("forbiddens", {"type": "IN", "name": "a"}, "the type IN needs values"),
        (
            "hyperparameters",
            {"type": "uniform_int", "name": "x", "lower": 0.5, "upper": 3},
            "whole",
        ),
    ],
)
def test_what_configspace_would_skip_is_named(read, part, item, message):
    with pytest.raises(InputError, match=message):
        read(document() | {part: [item]})


def test_a_key_of_a_condition_that_is_not_used_is_named(read, caplog):
    read(document([term("c", "a") | {"values": [2]}]))
    assert "the key 'values' of a condition is not used" in caplog.text


def test_the_json_of_older_versions_is_read_and_what_is_not_used_is_named(read, caplog):
    space = read(
        {
            "hyperparameters": [
                {
                    "name": "a",
                    "type": "uniform_int",
                    "lower": 0,
                    "upper": 90,
                    "default": 0,
                    "q": 10,
                },
                {"name": "b", "type": "normal_float", "mu": 5, "sigma": 2, "lower": None},
                {"name": "c", "type": "categorical", "choices": [1, 2], "probabilities": [1, 3]},
                {"name": "d", "type": "unparametrized", "value": "x"},
            ],
            "forbiddens": [{"type": "RELATION", "lambda": "GREATER", "left": "a", "right": "b"}],
            "json_format_version": 0.4,
        }
    )
    assert (space["a"].default_value, space["b"].lower, space["b"].upper) == (0, -1, 11)
    assert all(sample["a"] <= sample["b"] for sample in space.sample_configuration(20))
    for named in ("a: q = 10 is not used", "b has no bounds", "c: probabilities = [1, 3]"):
        assert named in caplog.text
    assert "b: the tuner uses its range, but not its prior" in caplog.text


def test_a_forbidden_bound_prints_nothing(read, capsys):
    space = read(document() | {"forbiddens": [{"type": "CLAUSE_GE", "name": "b", "value": 3}]})
    space.get_default_configuration().check_valid_configuration()
    assert capsys.readouterr().out == ""


def test_yaml_reads_like_json(read, tmp_path):
    data = document([joined("OR", term("c", "a"), term("c", "b", 2, "GT"))])
    read(data).to_yaml(tmp_path / "s.YML")
    assert read_space(tmp_path / "s.YML") == read(data)
    typed = "hyperparameters:  # für uns\n- {name: a, type: uniform_float, lower: 1e-5, upper: 1}"
    (tmp_path / "s.yaml").write_text(typed, encoding="cp1252")
    assert read_space(tmp_path / "s.yaml")["a"].lower == 1e-5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "line 1: a key is given twice"),
        ("a: 1\n b: [", "line 2: not valid YAML"),
        ("a: !!python/name:os.getcwd", "not valid YAML"),
        ("a: &a [" + "*a, " * 1000 + "]", "aliases expand"),
    ],
    ids=range(4),
)
def test_bad_yaml_is_named(tmp_path, text, message):
    (tmp_path / "s.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_space(tmp_path / "s.yaml")


@given(st.data(), st.sampled_from([None, True, -1, 2.5, 1e300, "", "a", [], [[]], {}]))
def test_a_space_with_any_field_changed_is_read_or_refused(read, data, value):
    changed = document([joined("OR", term("c", "a"), term("c", "b"))])
    table = data.draw(
        st.sampled_from([changed, *changed["hyperparameters"], *changed["conditions"]])
    )
    table[data.draw(st.sampled_from(sorted(table)))] = value
    with suppress(InputError):
        assert values_of(read(changed).sample_configuration())
