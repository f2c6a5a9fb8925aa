import pytest

from aosconf.algorithms.budget import Budget
from aosconf.campaign.runners import builtin
from aosconf.campaign.runners.trial import Trial
from aosconf.problems.instances import locate
from aosconf.space.targets import get_target

USUAL = get_target("memetic").default_budget.evaluations


@pytest.mark.parametrize(
    ("budget", "spent"), [(Budget(7), 7), (Budget(2 * USUAL), USUAL), (Budget(seconds=1), USUAL)]
)
def test_a_reference_run_spends_at_most_the_usual_budget(tmp_path, monkeypatch, budget, spent):
    (tmp_path / "a.dat").write_text("2\n0 1 1 0\n0 2 2 0\n")
    asked = []
    monkeypatch.setattr(builtin, "_reference_cost", lambda *arguments: asked.append(arguments[-1]))
    runner = builtin.BuiltinRunner("memetic", family="qap", budget=budget, objective="gap")
    runner.prepare(Trial({}, locate("a.dat", tmp_path), seed=1))
    assert asked == [spent]
