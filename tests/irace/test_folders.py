"""irace's scenario folders, run by the real irace and by us, with a runner that logs its calls."""

import re

import pytest

from aosconf.campaign.plan import make_plan
from aosconf.campaign.runners.trial import OK, Trial
from aosconf.campaign.scenario import read_scenario
from aosconf.irace.winner import read_winner
from aosconf.space.formats.irace.writing import configuration_table
from tests.irace.scenarios import write_folder

pytestmark = pytest.mark.slow

RUNNER = """\
{{ printf '%s|' "$(pwd -P)" "$@"; echo; }} >> "{folder}/calls.log"
echo $((($1 * 7 + $3) % 5 + 1)) 1
"""
SMALL_RACE = "seed = 3\nnbIterations = 1\nminNbSurvival = 1\n"
FOLDERS = {
    "folders": {
        "scenario.txt": """
            maxExperiments = 3 * 10; digits <- 1
            execDir = "./arena"
            testInstancesDir = "Test/"
            forbiddenFile = "no.txt"
        """,
        "parameters.txt": """
            mode  "--"     c     (as, "ras --fast", mmas)
            x     "-x "    r     (0, 1)
            y     "--y="   i     (1, 5)      | x == 0 | x > 0.75
            rate  "-r "    r,log (0.1, 100)  | (mode) != "as" & x * 2 < 1.5
            a     "-a "    i     (1, 9)
            b     "-b "    i     (1, 9)
            c     "-c "    c     (0.10, 2)   | a > b
            kept  ""       c     (fixed)
        """,
        "no.txt": "a + b > 14\nmode == 'mmas' &\n  (a - b)^2 %% 3 == 1  # two lines\nrate <= x",
        "first.txt": 'mode x y rate a b c\n"ras --fast" 0.0 2 10.0 5 1 0.10\nas 1 1 NA 9 9 NA\n',
        **dict.fromkeys(["Instances/a.tsp", "Instances/sub/b.tsp", "Instances/.hidden"], ""),
        **dict.fromkeys(["Test/c.tsp", "arena/kept"], ""),
    },
    "lists": {
        "scenario.txt": """
            maxExperiments = 30
            parameterFile = "setup/space.txt"
            targetRunner = "setup/run.sh"
            targetRunnerLauncher = "sh"
            targetRunnerLauncherArgs = "-e {targetRunner} {targetRunnerArgs} --last"
            trainInstancesDir = "data"
            trainInstancesFile = "train.txt"
            testInstancesFile = "test.txt"
        """,
        "setup/space.txt": """
            ants   "--ants "  i (2, 30)
            rank   "--rank "  i (1, "min(ants / 2, 10)")
            elite  "--elite " i (rank, ants)          | as.logical(local)
            local  "--local " c (TRUE, FALSE, T, 1)
            level  "-l "      o (1, 2.5, 10)
            depth  "-d "      i (1, 4)                | as.integer(level) == 2 | level < 2
            low    "--low "   r (-50, 50)
            high   "--high "  r (low, "low + 0.01")
            share  "--share " r (0, elite)
        """,
        "train.txt": "# size\na.tsp -t 1 --name 'x y'  # a note\n\n  b.tsp\nprefix -n 3\nb.tsp\n",
        "test.txt": "data/a.tsp --time 2\nf7 10 2\n",
        **dict.fromkeys(["data/a.tsp", "data/b.tsp"], ""),
    },
    "capping": {
        "scenario.txt": """
            maxTime = 200
            budgetEstimation = 0.5  # with less, irace 4 would lower boundMax to fit
            capping = 1
            boundMax = 10
            .sizes <- c(10, 20)
            instances = paste0("n", .sizes)
        """,
        "parameters.txt": 'x "--x " r (0, 1)',
        "first.txt": "x\n0.25\n",
    },
    "bound": {
        "scenario.txt": """
            maxExperiments = 20
            boundMax = 7
            trainInstancesDir = ""
            trainInstancesFile = "train.txt"
            testInstances = c("one", "two --big")
        """,
        "parameters.txt": 'x "--x " r (0, 1)',
        "first.txt": "x\n0.25\n",
        "train.txt": "a.tsp\n",
        "a.tsp": "",
    },
}
RACES = """
for (folder in dir(full.names = TRUE, pattern = "^[a-z]+$")) {
  home <- setwd(folder)
  (if (is_irace_4) irace_cmdline else irace.cmdline)(c("--scenario", "scenario.txt"))
  setwd(home)
}
"""
# Each line of the output is something that irace could not have sampled.
JUDGE = """
invisible(capture.output(scenario <- checkScenario(readScenario("scenario.txt"))))
space <- readParameters(scenario$parameterFile, digits = scenario$digits)
kinds <- ifelse(space$types %in% c("i", "r"), "numeric", "character")
ours <- read.table("ours.txt", header = TRUE, colClasses = setNames(kinds, space$names))
for (row in seq_len(nrow(ours))) for (name in space$names) {
  one <- ours[row, , drop = FALSE]
  value <- one[[name]]
  domain <- irace:::getDependentBound(space, name, one)
  is_valid <- if (!irace:::conditionsSatisfied(space, one, name) || anyNA(domain)) is.na(value)
    else if (is.character(value)) value %in% domain
    else value >= domain[1] && value <= domain[2] + 1e-12 &&
      value == round(value, if (space$types[[name]] == "r") scenario$digits else 0)
  if (!isTRUE(is_valid)) cat("row", row, name, value, "\n")
}
if (nrow(irace:::checkForbidden(ours, scenario$forbiddenExps)) < nrow(ours)) cat("forbidden\n")
"""


def for_irace_4(files):
    """The same folder with the options and sections that took the place of irace 3.5's."""
    scenario = files["scenario.txt"].replace("targetRunnerLauncherArgs", "targetCmdline")
    identifiers = "{targetRunner} {configurationID} {instanceID} {seed} {instance}"
    scenario = scenario.replace("{targetRunner}", identifiers)
    if "no.txt" in files:
        scenario = re.sub(r"; digits <- 1|forbiddenFile.*", "", scenario)
        scenario += 'trainInstancesDir = "Instances"'
        forbidden = files["no.txt"].replace("&\n", "&")
        sections = f"\n[forbidden]\n{forbidden}\n[global]\ndigits = 1\n"
        files = files | {"parameters.txt": files["parameters.txt"] + sections}
    return files | {"scenario.txt": scenario}


@pytest.fixture(scope="module")
def raced(tmp_path_factory, r, is_irace_4):
    """The folder that holds them all, once irace has run in each."""
    root = tmp_path_factory.mktemp("folders").resolve()
    for name, written in FOLDERS.items():
        files = for_irace_4(written) if is_irace_4 else written
        runner = RUNNER.format(folder=root / name)  # with no #! line
        start = "configurationsFile = 'first.txt'" * ("first.txt" in files)
        scenario = {"scenario.txt": SMALL_RACE + start + files["scenario.txt"]}
        write_folder(
            root / name, files | scenario | {"target-runner": runner, "setup/run.sh": runner}
        )
    r(root, RACES)
    return root


def take_calls(folder):
    """Each call without the instance's number and the seed, after the configuration's number."""
    lines = (folder / "calls.log").read_text().splitlines()
    (folder / "calls.log").unlink()
    calls = [re.fullmatch(r"([^|]+)\|(\d+)\|(\d+t?)\|\d+\|(.*)", line) for line in lines]
    return [(int(c[2]), c[3].endswith("t"), c[1] + "|" + c[4]) for c in calls]


@pytest.mark.parametrize("name", FOLDERS)
def test_the_runner_gets_the_same_calls_from_irace_and_from_us(raced, name):
    theirs = take_calls(folder := raced / name)
    plan = make_plan(scenario := read_scenario(folder / "scenario.txt"))
    start = plan.spaces["tuned"].config(plan.spaces["tuned"].starts[0])

    def our_calls(config, instances):
        for instance in instances:
            assert plan.runner.run(Trial(config, instance, 1, 1, 1)).status == OK
        return {call for *_, call in take_calls(folder)} if instances else set()

    winner, tested = read_winner(folder), [c for c in theirs if c[1]]
    assert {call for *_, call in tested} == our_calls(winner, scenario.test)
    # irace 3.5 cannot read a configurationsFile if a range is dependent.
    number, config = (tested[0][0], winner) if name == "lists" else (1, start)
    trained = {call for n, is_test, call in theirs if n == number and not is_test}
    if name == "capping":  # where irace 4 goes on to cut some runs shorter
        trained = {call for call in trained if "|10|--x" in call}
    assert trained == our_calls(config, scenario.train)


@pytest.mark.parametrize("name", ["folders", "lists"])
def test_all_that_we_sample_and_propose_is_valid_for_irace(raced, r, is_irace_4, name):
    from aosconf.campaign.tuner import Tuner

    if is_irace_4:
        pytest.skip("the judge is made of irace 3.5's internal functions")
    searched = make_plan(read_scenario(raced / name)).spaces["tuned"]
    tuner = Tuner(searched.space, searched.starts, instances=1, seed=1)
    tuner.extend(300)
    proposed = {}
    for _ in range(300):
        request = tuner.ask()
        proposed[request.config_id] = config = searched.config(request.configuration)
        tuner.tell(request, sum(v for v in config.values() if not isinstance(v, str)))
    assert len(proposed) > 25
    configs = [*proposed.values(), *map(searched.config, searched.space.sample_configuration(100))]
    (raced / name / "ours.txt").write_text(configuration_table(searched.space, configs))
    assert r(raced / name, JUDGE) == ""


@pytest.mark.parametrize("floor", [10, 500])
def test_min_experiments_gives_the_budget_that_irace_takes(r, is_irace_4, tmp_path, floor):
    if not is_irace_4:
        pytest.skip("only irace 4 has minExperiments")
    files = {
        "scenario.txt": f"minExperiments = {floor}\ninstances = c('a', 'b')\n",
        "parameters.txt": 'x "-x " r (0, 1)\ny "-y " i (1, 9)\nz "" c (a, b)\nkept "" c (a)\n',
        "target-runner": "#!/bin/sh\necho 1\n",
    }
    code = """
    scenario <- readScenario("scenario.txt")
    scenario$targetRunner <- function(experiment, scenario) stop("the budget is printed by now")
    try(irace(scenario), silent = TRUE)
    """
    budget = re.search(r"# budget: (\d+)", r(write_folder(tmp_path, files), code))[1]
    assert read_scenario(tmp_path / "scenario.txt").arms["tuned"].trials == int(budget)
