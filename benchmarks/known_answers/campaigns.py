"""Runs small campaigns quickly, and counts their answers."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from unittest import mock

import aosconf
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, run_trial


class InThisProcess:
    """These runs take less time than a message to a worker. Results do not depend on that."""

    slots = workers = 1

    def __init__(self, runner: Runner, *_: object) -> None:
        self.runner = runner

    def run(self, trial: Trial) -> Outcome:
        return run_trial(self.runner, trial)

    def close(self) -> None:
        pass


def summary_of(keys: dict | str, out: Path, **flags: int | None) -> dict:
    with (
        mock.patch("aosconf.campaign.results.exports.write_report"),
        mock.patch("aosconf.campaign.conduct.open_executor", InThisProcess),
    ):
        aosconf.tune(keys, out=out, **flags)
    return json.loads((out / "summary.json").read_text())


def tally(answers: Iterable[str | None]) -> str:
    counts = Counter(filter(None, answers)).most_common()
    return ", ".join(f"{answer} {count}" for answer, count in counts)
