"""Where the results came from."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.formatting import MISSING, listed, number, quoted
from aosconf.analysis.report.blocks import Block, Context, Listing, Table


def blocks(context: Context) -> Iterator[Block]:
    campaigns = context.study.campaigns
    data = pd.DataFrame(map(_facts, campaigns))
    yield Table(
        "campaigns",
        "Campaigns",
        "The budget is that of one run.",
        data,
        [name.replace("_", " ").capitalize() for name in data],
        [[c if isinstance(c, str) else number(c) for c in row] for row in data.to_numpy()],
        labels=4,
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
    return {
        "campaign": campaign.name,
        "target": campaign.target,
        "objective": MISSING if campaign.is_external else campaign.objective,
        "budget": " or ".join(limits) or MISSING,
        "trials": len(campaign.trials),
        "failed_trials": int((campaign.trials["status"] != "ok").sum()),
        "test_instances": campaign.test_runs["instance"].nunique(),
        "test_runs": len(campaign.test_runs),
    }
