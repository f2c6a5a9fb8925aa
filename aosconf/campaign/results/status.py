"""How far a campaign has come."""

from contextlib import closing
from pathlib import Path
from typing import Any

from aosconf.campaign.schedule.progress import RECENT_RUNS
from aosconf.campaign.store import ABLATION, PROBE, TEST, TUNE, Store
from aosconf.campaign.store.database import Row
from aosconf.campaign.store.lock import is_locked

# The ablation's runs are stored by configuration, with the position of their arm as the repeat.
_COUNTS = """
SELECT arms.arm, phase, COUNT(*) AS runs FROM runs JOIN arms
    ON runs.arm = arms.arm OR (runs.arm LIKE '/%' AND phase IN (?, ?) AND repeat = position)
GROUP BY arms.arm, phase"""
_BY_STATUS = "SELECT COUNT(*) AS runs, status, reason FROM runs WHERE {} GROUP BY status"
_MEAN_SECONDS = """
SELECT AVG(seconds) AS overall,
    (SELECT AVG(seconds) FROM (SELECT seconds FROM runs ORDER BY rowid DESC LIMIT ?)) AS recent
FROM runs"""
_INCUMBENT = """
SELECT cost FROM incumbents JOIN arms USING (arm)
WHERE arm = ? AND repeat = IFNULL(chosen, 1) ORDER BY trial DESC LIMIT 1"""


def read_status(folder: Path) -> dict[str, Any]:
    with closing(Store(folder)) as store, store.transaction():
        arms, (done, planned) = _arms(store), count_runs(store)
        state = "finished" if store.get("finished") else "interrupted"
        wall = store.get("wall_seconds", 0.0)
        stopped = store.rows(_BY_STATUS.format(f"status != 'ok' AND NOT {store.is_failure}"))
        return {
            "state": "running" if is_locked(folder) else state,
            "arms": arms,
            "runs": done,
            "planned_runs": planned,
            "failures": store.rows(_BY_STATUS.format(store.is_failure)),
            "stopped": {row["status"]: row["runs"] for row in stopped},
            "wall_seconds": wall,
            "seconds_left": wall / done * _slowdown(store) * (planned - done) if done else None,
        }


def count_runs(store: Store) -> tuple[int, int]:
    """The runs recorded and the runs planned. A study that is settled early needs fewer."""
    done = store.count_runs()
    return done, done if store.get("finished") else max(done, store.get("planned_runs", 0))


def _slowdown(store: Store) -> float:
    """How much longer the latest runs took than the mean run."""
    (means,) = store.rows(_MEAN_SECONDS, RECENT_RUNS)
    return float(means["recent"] / means["overall"]) if means["overall"] else 1.0


def _arms(store: Store) -> dict[str, Row]:
    """The counts are over all the repeats of an arm."""
    counts = {
        (row["arm"], row["phase"]): row["runs"] for row in store.rows(_COUNTS, PROBE, ABLATION)
    }
    repeats = store.get("repeats", {})
    return {
        arm: {
            "repeats": repeats.get(arm, 1),
            "trials": counts.get((arm, TUNE), 0),
            "planned_trials": horizons[-1] * repeats.get(arm, 1),
            "ablation_runs": counts.get((arm, PROBE), 0) + counts.get((arm, ABLATION), 0),
            "test_runs": counts.get((arm, TEST), 0),
            "planned_test_runs": store.get("test_runs") * repeats.get(arm, 1),
            "incumbent_cost": next((row["cost"] for row in store.rows(_INCUMBENT, arm)), None),
        }
        for arm, horizons in store.get("horizons", {}).items()
    }
