"""A learned policy against the usual controller, on instances unlike those of its training.

python benchmarks/policies/open_studies.py de --out campaigns/policy-de

The study learns the policy and tunes its rival. A second campaign then gives each the same runs on
the held-out instances, whatever the study has recommended.
"""

import argparse
import json
import logging
import sys
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from scipy import stats

import aosconf
from aosconf.campaign.phases.policies import PolicySearch
from aosconf.campaign.plan.drafts import Draft

sys.path.append(str(Path(__file__).parents[1] / "known_answers"))
from campaigns import summary_of

ALNS = Path(__file__).parents[2] / "targets/alns"
_DE = {
    "mutation.control": "static",
    "mutation": "current-to-pbest/1-archive",
    "NP.control": "static",
}
_DE |= {"bounds": "midpoint", "restart": "never", "first_point": "random"}
# For each study: what both campaigns share, the first one's own keys, and the untuned rival.
STUDIES = {
    "de": (
        {
            "target": "de",
            "train": [f"bbob_f{f}_i1-5_d5" for f in range(1, 25, 2)],
            "test": [f"bbob_f{f}_i1-5_d5" for f in range(2, 25, 2)],
            "test_backend": "compiled",
            "budget": {"evaluations_per_dimension": 1000},
        },
        {
            "total_runs": 8000,
            "knobs": ["F", "CR"],
            "arms": {
                "static": {"space": "static", "fix": _DE, "trials": 800},
                "rival": {
                    "space": "online",
                    "fix": _DE | {"F.control": "shade", "CR.control": "shade"},
                    "trials": 1200,
                },
            },
        },
        "shade",
    ),
    "alns": (
        {
            "target": f"{ALNS}/search.py:search",
            "plugins": [f"{ALNS}/wheel.py"],
            "objective": "gap",
            "train": [f"50-{number}" for number in range(1, 11)],
            "test": [f"100-{number}" for number in range(11, 31)],
            "budget": {"evaluations": 150},
        },
        {
            "total_runs": 3000,
            "arms": {
                "static": {"space": "static", "trials": 120},
                "rival": {
                    "space": "online",
                    "fix": {"destroy.control": "wheel", "repair.control": "wheel"},
                    "trials": 400,
                },
            },
        },
        "wheel",
    ),
}


def learn(keys: dict, out: Path) -> tuple[dict, dict[str, dict]]:
    """The study's summary, and the configurations to compare.

    So that there is a policy to compare, its search goes on even where the study would drop it.
    The policy is taken before any of its curves is removed.
    """
    noted, is_hopeless, pruned = {}, PolicySearch._is_hopeless, PolicySearch._pruned

    def never_hopeless(*arguments: Any) -> bool:
        noted["would_drop"] = bool(is_hopeless(*arguments))
        return False

    def noting(search: PolicySearch, draft: Draft, runs: int) -> Any:
        noted.update(policy=draft.config(), policy_runs=search.spent)
        return pruned(search, draft, runs)

    with mock.patch.multiple(PolicySearch, _is_hopeless=never_hopeless, _pruned=noting):
        summary = summary_of(keys | {"policy": True}, out)
    arms = aosconf.load(out).arms.set_index("arm")["config"]
    configs = {"policy": noted.pop("policy"), "static": arms["static"], "rival": arms["rival"]}
    return summary | noted, configs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=STUDIES)
    parser.add_argument("--out", type=Path, required=True)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    shared, own, preset = STUDIES[options.name]
    summary, configs = learn(shared | own, options.out / "study")
    arms = {name: {"config": config} for name, config in configs.items()}
    keys = shared | {"arms": arms | {"untuned": {"preset": preset}}, "seed": 2, "test_runs": 5}
    summary_of(keys, options.out / "held-out")
    runs = aosconf.load(options.out / "held-out").test_runs
    # The instances of a bbob function are one unit, since it is functions that are held out.
    unit = runs["instance"].str.replace(r"_i\d+", "", regex=True)
    means = runs.groupby([unit, "arm"])["cost"].mean().unstack()
    gains = means.drop(columns="policy").sub(means["policy"], axis=0)
    half = stats.t.ppf(0.975, len(gains) - 1) * gains.sem()
    found = {
        **{key: summary[key] for key in ("runs", "policy_runs", "would_drop")},
        "levels": {knob: of["level"] for knob, of in summary["verdict"]["knobs"].items()},
        "means": means.mean().round(4).to_dict(),
        "policy_gains": {a: np.round([gains[a].mean(), half[a]], 4).tolist() for a in gains},
        "configs": configs,
    }
    print(json.dumps({"study": options.name} | found))


if __name__ == "__main__":
    main()
