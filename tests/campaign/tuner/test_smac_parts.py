"""Each subclass must still be on the path that SMAC takes. These fail if its internals move."""

import ConfigSpace as cs
import pytest
from smac import RunHistory
from smac.acquisition.function import EI
from smac.main.smbo import SMBO
from smac.runhistory.encoder import RunHistoryEncoder

from aosconf.campaign.tuner import proposals
from aosconf.campaign.tuner.contenders import Point
from aosconf.campaign.tuner.race import CHALLENGERS
from aosconf.campaign.tuner.smac_parts import Model
from tests.campaign.tuner.driving import bowl, drive, new_tuner, plane, winner


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (cs.Configuration, "__eq__"),
        (cs.Configuration, "__hash__"),
        (RunHistory, "_update_objective_bounds"),
        (RunHistory, "_check_json_serializable"),
        (RunHistory, "update_cost"),
        (RunHistoryEncoder, "transform"),
        (SMBO, "save"),
    ],
)
def test_the_slow_and_the_unsafe_parts_of_smac_are_never_called(monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, lambda *_, **__: pytest.fail(f"{name} was called"))
    assert len(drive(new_tuner(plane(), 40), bowl, 40)) == 40


def test_smacs_selector_searches_once_a_round_on_its_expected_improvement(monkeypatch):
    rounds, batches, train, compute = [], [], Model._train, EI._compute
    monkeypatch.setattr(Model, "_train", lambda *given: rounds.append(1) or train(*given))
    monkeypatch.setattr(EI, "_compute", lambda *given: batches.append(1) or compute(*given))
    trials = drive(new_tuner(plane(), 100), bowl, 100)
    random_rounds = 2  # of nine trials, until 15 have been asked for
    assert len({trial[0] for trial in trials}) == 1 + CHALLENGERS * (random_rounds + len(rounds))
    assert len(batches) == proposals._STEPS * len(rounds) > 0


def test_smac_writes_no_file_and_the_space_given_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    state = (space := plane()).random.get_state()[1].copy()
    assert bowl(winner(space, bowl, 100)) < 0.002
    assert not list(tmp_path.iterdir()) and (space.random.get_state()[1] == state).all()


def test_points_are_equal_by_their_values():
    first, second, other = (
        Point(cs.Configuration(plane(), {"x": x, "y": 0.5})) for x in (0.25, 0.25, 0.75)
    )
    assert len({first, second, other}) == 2
