"""YAML, as `ConfigurationSpace.to_yaml` writes it and as people edit it."""

import json
import re
from pathlib import Path
from typing import Any

import yaml

from aosconf.core.errors import InputError
from aosconf.core.textfile import MOST_DIGITS, UNREADABLE, check_sizes, read_text

_MOST_NODES = 500_000  # with every alias spelt out


class _Loader(yaml.SafeLoader):
    """Reads only what JSON could hold."""


# YAML 1.1 takes 1e-5 for text, and 2024-01-01 for a date.
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?\d+\.?\d*[eE][-+]?\d+$"), list("-+0123456789")
)
_CONSTRUCTORS: dict[str, Any] = {
    "timestamp": _Loader.construct_yaml_str,
    "python/tuple": _Loader.construct_yaml_seq,
    **dict.fromkeys(("binary", "set", "omap", "pairs"), _Loader.construct_undefined),
}
for _tag, _constructor in _CONSTRUCTORS.items():
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", _constructor)


def read_yaml(path: Path, limit: int) -> Any:
    """The value in a YAML file. A key given twice is an error, since one value would be lost."""
    try:
        loader = _Loader(read_text(path, limit))
        if (root := loader.get_single_node()) is None:
            return None
        _check(root, path)
        check_sizes(document := loader.construct_document(root), path)
        return json.loads(json.dumps(document))  # without shared parts
    except InputError:
        raise
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}.") from None
    except Exception as error:  # PyYAML raises whatever a wrong tag or escape happens to cause
        raise InputError(f"{path}: not valid YAML: {' '.join(str(error).split()):.200}.") from None


def _check(root: yaml.Node, path: Path) -> None:
    nodes = [root]
    for node in nodes:
        where = f"{path}, line {node.start_mark.line + 1}"
        if isinstance(node, yaml.ScalarNode):
            if UNREADABLE in node.value:  # a # within a word starts no comment
                raise InputError(f"{where}: not valid UTF-8 text. Save the file as UTF-8.")
            if node.tag.endswith((":int", ":float")) and len(node.value) > MOST_DIGITS:
                raise InputError(f"{where}: a number may have at most {MOST_DIGITS} digits.")
        elif isinstance(node, yaml.SequenceNode):
            nodes += node.value
        else:
            keys = [key.value for key, _ in node.value if isinstance(key, yaml.ScalarNode)]
            if len(set(keys)) < len(node.value):
                raise InputError(f"{where}: a key is given twice, or is not a word. Keep one.")
            nodes += [value for _, value in node.value]
        if len(nodes) > _MOST_NODES:
            raise InputError(f"{path}: its aliases expand to more than {_MOST_NODES:,} values.")
