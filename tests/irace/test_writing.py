import csv
import json
import re

import ConfigSpace as cs
import pytest

from aosconf.core.errors import InputError
from aosconf.space.configspace import build_space
from aosconf.space.formats.irace import writing
from aosconf.space.formats.irace.domains import choices_of, written_bounds
from aosconf.space.formats.irace.parameters import read_parameters
from aosconf.space.narrowing import KINDS
from aosconf.space.targets import TARGET_NAMES, get_target, variants

# It writes the values as irace does on a runner's command line.
SAMPLER = """
set.seed(1)
space <- read_space("parameters.txt", "forbidden.txt")
arguments <- c(list(space$parameters, {count}), if (!is_irace_4) list(15, space$forbidden))
drawn <- as.data.frame(do.call(irace:::sampleUniform, arguments))[space$parameters$names]
as_text <- function(value) if (is.na(value)) "" else format(value, digits = 15, scientific = FALSE)
write.csv(lapply(drawn, vapply, as_text, ""), row.names = FALSE)
"""


def sampled_by_irace(r, folder, space, count):
    (folder / "parameters.txt").write_text(writing.parameter_table(space))
    (folder / "forbidden.txt").write_text(writing.forbidden_lines(space))
    rows = csv.DictReader(r(folder, SAMPLER.format(count=count)).splitlines())
    return [{name: word for name, word in row.items() if word} for row in rows]


def typed(space, words):
    def value(hyperparameter, word):
        choices = {str(choice): choice for choice in choices_of(hyperparameter)}
        return choices[word] if choices else type(hyperparameter.lower)(word)

    return {name: value(space[name], word) for name, word in words.items()}


def essence(space):
    """All of a space but its name, its defaults and its switches, which irace does not share."""

    def unordered(entry):
        return entry | {"values": set(entry["values"])} if "values" in entry else entry

    data = json.loads(json.dumps(space.to_serialized_dict()), object_hook=unordered)
    for entry in data["hyperparameters"]:
        entry |= {"default_value": None, "meta": None}
    return [data[key] for key in ("hyperparameters", "conditions", "forbiddens")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "family"), [*((name, None) for name in TARGET_NAMES), ("memetic", "fap")]
)
def test_what_irace_samples_is_valid_with_the_same_active_parameters(r, tmp_path, name, family):
    target, count = get_target(name, family), 1000 if name == "de" else 100
    space = build_space(target, "online")
    samples = sampled_by_irace(r, tmp_path, space, count)
    assert len(samples) == count
    for words in samples:
        cs.Configuration(space, typed(space, words))  # raises if illegal, inactive or missing
        assert {n for n in target.schema.resolve(words) if n in space} == set(words)


@pytest.mark.parametrize("name", TARGET_NAMES)
@pytest.mark.slow
def test_export_then_import_gives_the_same_space(tmp_path, name):
    path = tmp_path / "parameters.txt"
    for target in variants(name):
        for space in (build_space(target, kind) for kind in KINDS):
            path.write_text(writing.parameter_table(space) + writing.sections_of_irace_4(space))
            assert essence(read_parameters(path)) == essence(space)
            assert not re.search(r"&&|\|\|", path.read_text())  # an error in irace 4


@pytest.mark.parametrize("name", TARGET_NAMES)
def test_written_bounds_are_valid_values(name):
    for target in variants(name):
        for key, hyperparameter in build_space(target, "full").items():
            for bound in () if choices_of(hyperparameter) else written_bounds(hyperparameter):
                assert target.schema[key].parse(bound) == bound


def test_small_bounds_survive_the_digits(r, tmp_path):
    space = cs.ConfigurationSpace()
    space.add(cs.Float("a", (1e-5, 2e-5)), cs.Float("b", (1e-13, 1e-9), log=True))
    samples = [typed(space, words) for words in sampled_by_irace(r, tmp_path, space, 100)]
    assert len({s["a"] for s in samples}) == 100
    assert all(1e-5 <= s["a"] <= 2e-5 and 1e-13 <= s["b"] <= 1e-9 for s in samples)
    assert 35 < sum(s["b"] < 1e-11 for s in samples) < 65


def test_long_bounds_are_rounded_inwards():
    assert written_bounds(cs.Float("a", (1000 / 3, 2000 / 3))) == (
        333.333333333334,
        666.666666666666,
    )


def test_irace_follows_the_conditions_that_only_configspace_writes(r, tmp_path):
    space = cs.ConfigurationSpace({"a": [True, False], "b": ["x", "y"], "c": (0, 9), "d": (0, 9)})
    size = cs.OrdinalHyperparameter("size", [2, 5, 10])
    space.add(
        size,
        cs.EqualsCondition(space["b"], space["a"], True),
        cs.NotEqualsCondition(space["c"], space["b"], "x"),
        cs.GreaterThanCondition(space["d"], size, 2),
        cs.ForbiddenLessThanEqualsRelation(size, space["d"]),
    )
    samples = [typed(space, words) for words in sampled_by_irace(r, tmp_path, space, 100)]
    for sample in samples:
        cs.Configuration(space, sample)
    assert any(sample.get("d", 0) > 4 for sample in samples)  # as text, "10" <= "5" would forbid it


def test_starting_configurations_have_na_for_the_inactive_and_no_repeats():
    space = cs.ConfigurationSpace({"a": ["x", "y"], "b": (0.0, 1.0)})
    table = writing.configuration_table(space, [{"a": "x"}, {"a": "y", "b": 0.5}, {"a": "x"}])
    assert table == 'a   b\n"x" NA\n"y" 0.5\n'


@pytest.mark.parametrize(
    ("hyperparameter", "message"),
    [
        (cs.Float("step-size", (0, 1)), "a name that R allows"),
        (cs.Float("repeat", (0, 1)), "a name that R allows"),
        (cs.Float("a", (0, 1), distribution=cs.Normal(0.5, 1)), "no normal or beta"),
        (cs.Integer("a", (0, 2**40)), "a bound must be"),
        (cs.Categorical("a", ["x", "y"], weights=[1, 2]), "no weights"),
        (cs.Categorical("a", ["x y", "z"]), "the value 'x y'"),
        (cs.Categorical("a", ["$HOME", "z"]), "the value '\\$HOME'"),
        (cs.Categorical("a", ["NA", "z"]), "the value 'NA'"),
        (cs.Categorical("a", [1, "1"]), "the value '1'"),
        (cs.OrdinalHyperparameter("a", [3, 1]), "numbers to rise"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_irace_cannot_express_is_refused_by_name(hyperparameter, message):
    space = cs.ConfigurationSpace()
    space.add(hyperparameter)
    with pytest.raises(InputError, match=f"{hyperparameter.name} cannot be exported.*{message}"):
        writing.parameter_table(space)
