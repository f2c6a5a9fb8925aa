"""campaign.sqlite, the record of a campaign. One process writes it, and any may read it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from aosconf.analysis.failures import result_statuses
from aosconf.campaign.store.database import Database, Row
from aosconf.core.errors import InputError

FILE = "campaign.sqlite"
SUMMARY = "summary.json"
# The phases of the arms. Probes try one value at a time, for the ablation.
TUNE, SELECT, PROBE, ABLATION, TEST = "tune", "select", "probe", "ablation", "test"
RACE, CONFIRM = "race", "confirm"  # of the study: on the training and on the test instances
REUSED = "reused"  # in the details of a run that an earlier one of a deterministic target answered
_SUPERSEDED = "superseded"

_CLOCK_SECONDS = 0.25  # between notes of the time, which would double the cost of a short run
_UNSETTLED = {"config": None, "trials": 0, "tuner_seconds": 0.0, "adopted": 0, "context": None}


class Repeat(NamedTuple):
    """One repeat of an arm, from 1. The study numbers its own tunings and runs in the same way."""

    arm: str
    repeat: int

    def __str__(self) -> str:
        return self.arm if self.repeat == 1 else f"{self.arm} (repeat {self.repeat})"


class Store(Database):
    """The campaign's clock runs while its store is open for writing."""

    def __init__(self, folder: Path, writable: bool = False) -> None:
        if not (writable or (folder / FILE).is_file()):
            raise InputError(f"{folder}: not a campaign folder, since it has no {FILE}.")
        self._clock_began: float | None = None
        self._noted = 0.0
        super().__init__(folder / FILE, writable)
        if writable:
            self._clock_began = time.perf_counter() - self.get("wall_seconds", 0.0)

    @property
    def wall_seconds(self) -> float:
        assert self._clock_began is not None
        return time.perf_counter() - self._clock_began

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with super().transaction():
            yield
            if self._clock_began is not None and self.wall_seconds > self._noted + _CLOCK_SECONDS:
                self.note_time()

    def restart_clock(self) -> None:
        self._clock_began, self._noted = time.perf_counter(), 0.0

    def note_time(self) -> None:
        self._noted = self.wall_seconds
        self.set("wall_seconds", self._noted)

    def get(self, key: str, default: Any = None) -> Any:
        found = self.rows("SELECT value FROM meta WHERE key = ?", key)
        return found[0]["value"] if found else default

    def set(self, key: str, value: object) -> None:
        self.put("meta", [{"key": key, "value": value}])

    def tuning(self, of: Repeat) -> Row:
        """Its `config` is None until there is a winner."""
        found = self.rows("SELECT * FROM tunings WHERE arm = ? AND repeat = ?", *of)
        return found[0] if found else of._asdict() | _UNSETTLED

    def update_tuning(self, of: Repeat, **values: object) -> None:
        self.put("tunings", [self.tuning(of) | values])

    def runs(self, of: Repeat, phase: str) -> dict[int, Row]:
        """By their numbers, and without their details."""
        rows = self.rows(
            "SELECT trial, config_id, instance, seed, cost, status, reason, seconds FROM runs "
            "WHERE arm = ? AND repeat = ? AND phase = ? ORDER BY trial",
            *of,
            phase,
        )
        return {row["trial"]: row for row in rows}

    def trials(self, of: Repeat) -> dict[int, Row]:
        """The runs of tuning, each with its `config`."""
        rows = self.rows("SELECT * FROM configs WHERE arm = ? AND repeat = ?", *of)
        configs = {row["config_id"]: {"config": row["config"]} for row in rows}
        return {n: row | configs[row["config_id"]] for n, row in self.runs(of, TUNE).items()}

    def adopt_trials(self, of: Repeat) -> None:
        """Number a tuning's trials without gaps, and mark them as given, not to be replayed."""
        with self.transaction():
            numbers = self.runs(of, TUNE)
            for gapless, number in enumerate(numbers, start=1):
                self.execute(
                    "UPDATE runs SET trial = ? WHERE (arm, repeat, phase, trial) = (?, ?, ?, ?)",
                    *(gapless, *of, TUNE, number),
                )
            self.update_tuning(of, adopted=len(numbers))

    def supersede(self, condition: str, *values: object) -> None:
        """Set aside the runs that meet a condition. They stay in the store, and count as spent."""
        self.execute(
            f"UPDATE runs SET phase = '{_SUPERSEDED} ' || phase, trial = -rowid WHERE {condition}",
            *values,
        )

    def count_runs(self) -> int:
        return int(self.rows("SELECT COUNT(*) AS runs FROM runs")[0]["runs"])

    def count_trials(self) -> int:
        """Of all the tunings of the arms."""
        query = "SELECT COUNT(*) AS runs FROM runs JOIN arms USING (arm) WHERE phase = ?"
        return int(self.rows(query, TUNE)[0]["runs"])

    def trials_made(self) -> dict[str, int]:
        """For each arm that has any, the number of the last trial of its longest tuning."""
        query = "SELECT arm, MAX(trial) AS trials FROM runs JOIN arms USING (arm) WHERE phase = ?"
        return {row["arm"]: row["trials"] for row in self.rows(f"{query} GROUP BY arm", TUNE)}

    def reused(self) -> tuple[int, float]:
        """How many of the recorded runs were not made anew, and the seconds that they show."""
        if not self.get("fingerprint", {}).get("deterministic"):
            return 0, 0.0
        where = f"json_extract(details, '$.{REUSED}')"
        (row,) = self.rows(
            f"SELECT COUNT(*) AS runs, TOTAL(seconds) AS time FROM runs WHERE {where}"
        )
        return row["runs"], row["time"]

    @property
    def result_statuses(self) -> tuple[str, ...]:
        return result_statuses(self.get("about", {}).get("objective", ""))

    @property
    def is_failure(self) -> str:
        """As a condition on a row of `runs`."""
        return f"status NOT IN ({', '.join(map(repr, self.result_statuses))})"

    def has_success(self) -> bool:
        return bool(self.rows(f"SELECT 1 FROM runs WHERE NOT {self.is_failure} LIMIT 1"))

    def forget(self, of: Repeat) -> None:
        """Drop all that was recorded of one repeat."""
        for table in ("runs", "configs", "incumbents", "tunings"):
            self.delete(table, **of._asdict())
