import pytest

from aosconf.core.errors import InputError
from aosconf.irace.winner import read_winner

# A race of irace's own, with no export. Its runner fails after `runs` runs.
RACE = """
parameters <- readParameters(text = 'x "" r (0, 1)\nn "" i (1, 5)\nmode "" c ("a b", c)')
runs <- {runs}
runner <- function(experiment, scenario) {{
  stopifnot((runs <<- runs - 1) >= 0)
  list(cost = with(experiment$configuration, x + n + 10 * (mode == "c")))
}}
scenario <- list(targetRunner = runner, instances = 1:9, maxExperiments = 200, seed = 1, quiet = 1)
arguments <- list(scenario, parameters)
if (is_irace_4) arguments <- list(c(scenario, list(parameters = parameters)))
try(cat(unlist(do.call(irace, arguments)[1, c("x", "n")])), silent = TRUE)
"""


def test_the_winner_is_the_first_elite_of_any_finished_run(r, tmp_path):
    x, n = r(tmp_path, RACE.format(runs=200)).split()[-2:]
    assert read_winner(tmp_path) == {"x": float(x), "n": int(n), "mode": "a b"}


def test_an_interrupted_run_has_no_winner(r, tmp_path):
    r(tmp_path, RACE.format(runs=120))
    with pytest.raises(InputError, match="has not finished"):
        read_winner(tmp_path)


@pytest.mark.usefixtures("irace_home")
def test_a_damaged_log_is_named(tmp_path):
    (tmp_path / "irace.Rdata").write_text("half a file")
    with pytest.raises(InputError, match=r"irace\.Rdata: damaged"):
        read_winner(tmp_path)


def test_a_folder_without_a_log_is_named(tmp_path):
    with pytest.raises(InputError, match="the folder in which irace ran"):
        read_winner(tmp_path)
