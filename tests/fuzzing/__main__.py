"""Feeds every reader damaged files. Each must be read or refused, within caps on time and memory.

Run it from the checkout: python -m tests.fuzzing --cases 2000
"""

import argparse
import contextlib
import logging
import random
import resource
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

import psutil

from aosconf import InputError
from tests.fuzzing.mutations import mutated
from tests.fuzzing.samples import samples

SECONDS, MEMORY = 3, 2**29  # of CPU for each file, and in bytes for all beyond the valid ones


class TooSlow(BaseException):
    """Not an Exception, which a reader might take for a fault of the file."""


def too_slow(*_):
    raise TooSlow


@contextlib.contextmanager
def laid_out(files):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, data in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(data)
        yield


def outcome(sample):
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        sample.read()
    except InputError as error:
        assert "MemoryError" not in str(error)
        return "refused"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read"


def valid_files(sample):
    return {
        n: data if isinstance(data, bytes) else data.encode() for n, data in sample.files.items()
    }


def fuzz(reader, sample, seeds):
    counts = Counter(read=0, refused=0, failed=0)
    for seed in seeds:
        rng, files = random.Random(f"{reader} {seed}"), valid_files(sample)
        name = rng.choice(sorted(files))
        files[name] = mutated(files[name], rng)
        try:
            with laid_out(files):
                counts[outcome(sample)] += 1
        except (Exception, TooSlow) as error:
            counts["failed"] += 1
            place = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in place if "/aosconf/" in frame.filename] or place
            print(f"{reader}, seed {seed}, {name}: {error!r:.150}", file=sys.stderr)
            print(f"  at {ours[-1].filename}:{ours[-1].lineno}", file=sys.stderr)
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=40, help="for each reader")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--reader", action="append", help="only this one")
    options = parser.parse_args()
    logging.disable()
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGPROF, too_slow)
    with tempfile.TemporaryDirectory() as scratch:
        chosen = {r: s for r, s in samples(Path(scratch)).items() if r in (options.reader or [r])}
    for sample in chosen.values():  # which also imports and compiles, before the caps
        with laid_out(valid_files(sample)):
            sample.read()
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + MEMORY,) * 2)
    total = Counter()
    for reader, sample in chosen.items():
        counts = fuzz(reader, sample, range(options.first, options.first + options.cases))
        total.update(counts)
        print(f"{reader}:", ", ".join(f"{n} {what}" for what, n in counts.items()), flush=True)
    print("in all:", ", ".join(f"{n} {what}" for what, n in total.items()))
    sys.exit(total["failed"] > 0)


if __name__ == "__main__":
    main()
