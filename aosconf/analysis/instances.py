"""What an instance's name says of the problem that it belongs to. This needs no pandas."""

import math
import re
from typing import NamedTuple

_FUNCTION = r"(?i)^(?:bbob|cec2005)_f0*(\d{1,9})(?:_i\d+)?_d(\d{1,9})$"
_CHANNELS = r"(?i)(?<=\.ctr)@\d+$"


class Description(NamedTuple):
    problem: str
    dimension: int
    title: str
    source: str
    order: tuple[float, str]


def described(name: str, dimension: int = 0) -> Description:
    """`dimension` stands unless the name has one."""
    if not (function := re.match(_FUNCTION, name)):
        source = re.sub(_CHANNELS, "", name)
        return Description(name, dimension, name, source, (math.inf, _padded(name)))
    problem, dimension = f"f{function[1]}", int(function[2])
    title = f"{problem}, {dimension}-D"
    return Description(problem, dimension, title, problem, (dimension, _padded(name)))


def _padded(name: str) -> str:
    """A key that puts f2 before f10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), name)
