"""Where the results came from."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.failures import SECONDS, result_statuses
from aosconf.analysis.formatting import MISSING, listed, number, quoted
from aosconf.analysis.report.blocks import Block, Context, Listing, Table

_STOPPED = {"capped_trials": "capped", "timed_out_trials": "timeout"}


def blocks(context: Context) -> Iterator[Block]:
    campaigns = context.study.campaigns
    data = pd.DataFrame(map(_facts, campaigns))
    if has_smac := (data["tuner"] != "aosconf").any():
        data["tuner"] = data["tuner"].replace("smac", "stock SMAC")
    is_timed = (data["objective"] == SECONDS).any()
    data = data.drop(columns=["tuner"] * (not has_smac) + list(_STOPPED) * (not is_timed))
    yield Table(
        "campaigns",
        "Campaigns",
        "The budget is that of one run.",
        data,
        [name.replace("_", " ").capitalize() for name in data],
        [[c if isinstance(c, str) else number(c) for c in row] for row in data.to_numpy()],
        labels=4 + int(has_smac),
    )
    for campaign in campaigns:
        if campaign.scenario:
            yield Listing(f"Scenario of {quoted(campaign.name)}", campaign.scenario)
        if campaign.versions:
            versions = "\n".join(f"{name} {version}" for name, version in campaign.versions.items())
            yield Listing(f"Versions behind {quoted(campaign.name)}", versions)


def _facts(campaign: Campaign) -> dict[str, str | int]:
    limits = [
        f"{listed([number(n) for n in np.atleast_1d(limit).tolist()])} {name.replace('_', ' ')}"
        for name, limit in campaign.budget.items()
        if limit is not None
    ]
    statuses = campaign.trials["status"]
    return {
        "campaign": campaign.name,
        "target": campaign.target,
        "objective": MISSING if campaign.is_external else campaign.objective,
        "budget": " or ".join(limits) or MISSING,
        "tuner": campaign.tuner,
        "trials": len(campaign.trials),
        **{name: int((statuses == status).sum()) for name, status in _STOPPED.items()},
        "failed_trials": int((~statuses.isin(result_statuses(campaign.objective))).sum()),
        "test_instances": campaign.test_runs["instance"].nunique(),
        "test_runs": len(campaign.test_runs),
    }
