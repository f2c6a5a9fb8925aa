"""A user's space: ConfigSpace's JSON or YAML, a PCS file, or an irace parameters file."""

from pathlib import Path

from ConfigSpace import ConfigurationSpace

from aosconf.core.filenames import plain_name
from aosconf.core.textfile import MEGABYTE, read_json
from aosconf.space.formats.document import space_from_json
from aosconf.space.formats.irace.parameters import read_parameters
from aosconf.space.formats.irace.table import starts_with_a_row
from aosconf.space.formats.pcs import read_pcs
from aosconf.space.formats.yamlfile import read_yaml

__all__ = ["is_irace_file", "read_space", "space_from_json"]

# Each gives the document that ConfigSpace's JSON would.
_READERS = {".json": read_json, ".yaml": read_yaml, ".yml": read_yaml, ".pcs": read_pcs}


def read_space(path: Path) -> ConfigurationSpace:
    """The file's ending gives its format, unless it `is_irace_file`."""
    if is_irace_file(path):
        return read_parameters(path)
    return space_from_json(_READERS[_ending(path)](path, MEGABYTE), str(path))


def is_irace_file(path: Path) -> bool:
    """irace takes a file of any name, and no other format has lines like its own."""
    return _ending(path) not in _READERS or starts_with_a_row(path)


def _ending(path: Path) -> str:
    return Path(plain_name(path.name)).suffix
