"""The keys that choose how a campaign tunes: `tuner`, `capping` and `deterministic`."""

from dataclasses import dataclass
from typing import Any

from aosconf.analysis.failures import result_statuses
from aosconf.campaign.runners.trial import OK, Runner
from aosconf.campaign.scenario.table import Table

METHOD_KEYS = ("tuner", "capping", "deterministic")
OURS, SMAC = "aosconf", "smac"
_SEEDS = 2**31


@dataclass(frozen=True)
class Method:
    tuner: str = OURS
    caps_below: float | None = None  # the cutoff, if trials may be stopped before it
    only_seed: int | None = None  # which all runs of a deterministic target get
    results: tuple[str, ...] = (OK,)  # the statuses of runs that are no failures

    @property
    def is_deterministic(self) -> bool:
        return self.only_seed is not None

    @property
    def facts(self) -> dict[str, Any]:
        """For a fingerprint, which has no entry for a key that is at its default."""
        values = self.tuner != OURS and self.tuner, bool(self.caps_below), self.is_deterministic
        return {key: value for key, value in zip(METHOD_KEYS, values, strict=True) if value}


USUAL = Method()


def read_method(table: Table, runner: Runner, seed: int) -> Method:
    tuner, is_capped = table.choice("tuner", (OURS, SMAC), OURS), table.flag("capping")
    if is_capped and not runner.cutoff:
        raise table.error("capping", 'stops slow runs early, so it needs objective = "seconds".')
    if is_capped and tuner == SMAC:
        raise table.error("capping", "is done by aosconf's own tuner. Remove it, or remove tuner.")
    if table.flag("deterministic") and runner.target and not runner.is_declared:
        raise table.error("deterministic", f"{runner.target.name} is a random search. Remove it.")
    return Method(
        tuner,
        caps_below=runner.cutoff if is_capped else None,
        only_seed=seed % _SEEDS | 1 if table.flag("deterministic") else None,
        results=result_statuses(runner.objective),
    )
