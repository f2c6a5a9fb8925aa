"""What happens to the machine during a campaign favours no arm."""

import itertools

import pytest

from tests.campaign.accidents import ACCIDENTS, names_a_side, run_with
from tests.campaign.in_process import tune_here


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "accidents", "is_tuned"),
    [
        (1, ["leak", "drift"], False),
        (2, ["edit", "outage"], False),
        (3, ["crashes", "ageing"], False),
        (4, ACCIDENTS, True),
    ],
)
def test_no_side_is_named_that_would_not_be_without_them(tmp_path, seed, accidents, is_tuned):
    cause, verdict = run_with(accidents, is_tuned, seed, tmp_path / "with")
    if names_a_side(verdict):  # as chance has it for one seed in twenty
        calm = run_with([], is_tuned, seed, tmp_path / "without")[1]
        assert verdict["tune_or_control"] == calm["tune_or_control"] and names_a_side(calm)
    assert "settings.py changed" in cause if "edit" in accidents else cause is None


@pytest.mark.parametrize("workers", [1, 8])
def test_the_arms_tests_keep_level_and_none_is_always_first(tmp_path, workers):
    arms = {name: {"config": {"arm": name}} for name in "abc"}
    keys, ran = {"target": lambda config: 1, "arms": arms, "test_runs": 60}, []
    tune_here(keys, tmp_path, workers, ran=ran)
    order = [trial.config["arm"] for trial in ran]
    counts = [list(itertools.accumulate(arm == name for arm in order)) for name in arms]
    assert max(max(now) - min(now) for now in zip(*counts, strict=True)) <= 2 + workers
    assert set(order[::3]) == set(arms)
