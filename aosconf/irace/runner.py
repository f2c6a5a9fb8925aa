"""The runner of an exported folder: `FOLDER configID instanceID seed instance --set NAME=VALUE...`

irace takes all that a runner writes, on either stream, for its answer. So the cost is all that
is printed, and a failed run costs the penalty, as it does for SMAC. A mistake in the set-up exits
with status 2, which stops irace.
"""

import argparse
import contextlib
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

from aosconf.campaign.runners.trial import OK, Outcome, Trial
from aosconf.core.errors import InputError, unknown
from aosconf.irace.isolation import run_in_isolation
from aosconf.irace.job import FAILURES_FILE, read_job


def main() -> None:
    folder = Path(sys.argv[1])
    call = convention("target-runner").parse_args(sys.argv[2:])
    with mistakes_stop_irace():
        job = read_job(folder)
        if call.instance not in job.instances:
            raise unknown("instance", call.instance, job.instances)
        config, instance = job.config(dict(call.set)), job.instances[call.instance]
        trial = Trial(config, instance, call.seed, call.config_id, call.instance_id)
        answer(run_in_isolation(job.runner, trial, job.time_limit), job.penalty, folder)


def convention(program: str) -> argparse.ArgumentParser:
    """A parser of the arguments with which irace calls a runner."""
    parser = argparse.ArgumentParser(program, allow_abbrev=False)
    parser.add_argument("config_id", type=_identifier)
    parser.add_argument("instance_id", type=_identifier)
    parser.add_argument("seed", type=int)
    parser.add_argument("instance")
    parser.add_argument("--set", action="append", default=[], type=_setting, metavar="NAME=VALUE")
    return parser


@contextlib.contextmanager
def mistakes_stop_irace() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def answer(outcome: Outcome, penalty: float, folder: Path) -> None:
    """Print the cost. Why a run failed goes to a log in `folder`."""
    if outcome.status != OK:
        entry = f"{' '.join(sys.argv[1:])}\n{outcome.status}: {outcome.reason}\n\n"
        with contextlib.suppress(OSError), (folder / FAILURES_FILE).open("ab") as log:
            log.write(entry.encode(errors="replace"))
    print(float(outcome.cost if outcome.status == OK else penalty))


def _identifier(word: str) -> int:
    """irace also has identifiers such as testConfig1 and 1t. Programs name files after them."""
    return int(word) if word.isdecimal() else zlib.crc32(word.encode(errors="replace"))


def _setting(word: str) -> tuple[str, str]:
    name, equals, value = word.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write {word} as NAME=VALUE, such as F=0.5.")
    return name, value


if __name__ == "__main__":
    main()
