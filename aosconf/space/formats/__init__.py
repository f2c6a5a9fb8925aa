"""A user's space: ConfigSpace's JSON or YAML, a PCS file, or an irace parameters file."""

from pathlib import Path

from ConfigSpace import ConfigurationSpace

from aosconf.core.filenames import plain_name
from aosconf.core.textfile import MEGABYTE, read_json
from aosconf.space.formats.document import space_from_json
from aosconf.space.formats.irace.parameters import read_parameters
from aosconf.space.formats.pcs import read_pcs
from aosconf.space.formats.yamlfile import read_yaml

__all__ = ["is_irace_file", "read_space", "space_from_json"]

# Each gives the document that ConfigSpace's JSON would.
_READERS = {".json": read_json, ".yaml": read_yaml, ".yml": read_yaml, ".pcs": read_pcs}


def read_space(path: Path) -> ConfigurationSpace:
    """The file's ending gives its format. Any ending but those above is irace's."""
    if reader := _READERS.get(Path(plain_name(path.name)).suffix):
        return space_from_json(reader(path, MEGABYTE), str(path))
    return read_parameters(path)


def is_irace_file(path: Path) -> bool:
    return Path(plain_name(path.name)).suffix not in _READERS
