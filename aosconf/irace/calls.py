"""One call of a runner by irace: its arguments, and the cost that answers it."""

import argparse
import contextlib
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

from aosconf.campaign.runners.trial import OK, Outcome
from aosconf.core.errors import InputError

FAILURES_FILE = "failures.log"
_INSTANCE = 3  # its place among the arguments


class Convention(argparse.ArgumentParser):
    """A parser of the arguments with which irace calls a runner."""

    def __init__(self, program: str) -> None:
        super().__init__(program, allow_abbrev=False)
        self.add_argument("config_id", type=_identifier)
        self.add_argument("instance_id", type=_identifier)
        self.add_argument("seed", type=int)
        self.add_argument("instance")
        self.add_argument("--set", action="append", default=[], type=_setting, metavar="NAME=VALUE")

    def read(self, words: list[str]) -> argparse.Namespace:
        """The fourth word is the instance, even if it looks like an option."""
        if len(words) <= _INSTANCE or any(word.startswith("-") for word in words[:_INSTANCE]):
            return self.parse_args(words)
        return self.parse_args([*words[_INSTANCE + 1 :], "--", *words[: _INSTANCE + 1]])

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\n{self.format_usage().strip()}")


@contextlib.contextmanager
def mistakes_stop_irace() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def cost_of(outcome: Outcome, penalty: float, words: list[str], folder: Path) -> float:
    """What irace is told of the call with these `words`. Why a run failed is logged in `folder`."""
    if outcome.status != OK:
        entry = f"{' '.join(words)}\n{outcome.status}: {outcome.reason}\n\n"
        with contextlib.suppress(OSError), (folder / FAILURES_FILE).open("ab") as log:
            log.write(entry.encode(errors="replace"))
    return float(outcome.cost if outcome.status == OK else penalty)


def _identifier(word: str) -> int:
    """irace also has identifiers such as testConfig1 and 1t. Programs name files after them."""
    return int(word) if word.isdecimal() else zlib.crc32(word.encode(errors="replace"))


def _setting(word: str) -> tuple[str, str]:
    name, equals, value = word.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write {word} as NAME=VALUE, such as F=0.5.")
    return name, value


read_call = Convention("target-runner").read
