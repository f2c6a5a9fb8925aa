"""The call that runs a campaign. It imports nothing until it is called."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from aosconf.analysis.campaign import Campaign


def tune(
    scenario: str | os.PathLike[str] | Mapping[str, Any],
    *,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    trials: int | None = None,
    seed: int | None = None,
    repeats: int | None = None,
    test_runs: int | None = None,
    total_time: float | None = None,
    total_runs: int | None = None,
    rerun_failed: bool = False,
) -> "Campaign":
    """Find out whether to tune or to control, recommend a configuration, and write the report.

    Called again it resumes, and with a larger size it goes further. It remembers the sizes given.

    Args:
        scenario: A scenario file, the name of a shipped one, or a mapping with a scenario's keys.
            In a mapping, `target` and `problem` may be functions, and a `space` a
            `ConfigurationSpace`.
        out: The campaign's folder. By default it is `campaigns/` and the scenario's name.
        workers: How many local processes run the trials. By default, one for each core.
        scheduler: The address of a dask cluster that runs the trials instead.
        trials: The runs of each tuning, in place of the scenario's.
        seed: In place of the scenario's.
        repeats: The independent tunings of each tuned arm, in place of the scenario's.
        test_runs: The seeds for each test instance, in place of the scenario's.
        total_time: The seconds that the whole campaign may take, in place of the scenario's.
        total_runs: The most runs of the target in the whole campaign, in place of the scenario's.
        rerun_failed: Whether to make the failed runs again, once their cause is mended.

    Returns:
        The campaign's settings and tables, as `load` gives them.

    Raises:
        InputError: For anything that the caller can mend. What was recorded is kept.
    """
    from aosconf.campaign.conduct import conduct

    flags = {"total_runs": total_runs, "total_time": total_time, "seed": seed}
    flags |= {"trials": trials, "repeats": repeats, "test_runs": test_runs}
    return conduct(scenario, out, workers, scheduler, flags, rerun_failed).campaign
