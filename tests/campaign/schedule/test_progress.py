import logging
from types import SimpleNamespace

from aosconf.campaign.schedule import progress


def test_the_time_left_follows_the_pace_of_the_latest_runs(monkeypatch, caplog):
    clock = [0.0]
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    bar = progress.Progress(done=0, total=2700)
    with caplog.at_level(logging.INFO, "aosconf"):
        for seconds in [0.01] * 2000 + [20] * 400:
            clock[0] += seconds
            bar.advance("test")
    assert caplog.messages[-1] == "test: 2400 of 2700 runs, about 100 min left"
