import ast
import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import aosconf
from aosconf import plugin


def test_type_checkers_see_the_same_names_as_python():
    tree = ast.parse(Path(aosconf.__file__).read_text(encoding="utf-8"))
    (branch,) = (node for node in tree.body if isinstance(node, ast.If))
    typed = {alias.asname: node.module for node in branch.body for alias in node.names}
    assert typed == aosconf._PUBLIC | {"space": "aosconf.space"}


def test_a_misspelt_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="minimise"):
        aosconf.minimise  # noqa: B018
    assert "minimize" in dir(aosconf)


def parameters_of(thing):
    if dataclasses.is_dataclass(thing):
        return {field.name for field in dataclasses.fields(thing)}
    if inspect.isclass(thing) and not inspect.isfunction(thing.__init__):
        return set()
    return set(inspect.signature(thing).parameters)


DOCUMENTED = {
    name: getattr(module, name) for module in (aosconf, plugin) for name in module.__all__
}


@pytest.mark.parametrize("name", sorted(DOCUMENTED.keys() - {"Run"}))  # users make no Run
def test_a_docstring_gives_each_parameter(name):
    thing = inspect.unwrap(DOCUMENTED[name])
    text = inspect.getdoc(thing)
    assert text
    if inspect.isclass(thing):
        text += "\n" + inspect.getdoc(thing.__init__)
    described = set(re.findall(r"^    \**(\w+): ", text, re.MULTILINE))
    assert {p for p in parameters_of(thing) - described if not p.startswith("_")} == set()
