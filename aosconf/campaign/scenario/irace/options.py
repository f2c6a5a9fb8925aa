"""What becomes of each option of irace 3.5 and 4: it is honoured, ignored or refused."""

from aosconf.core.errors import InputError, unknown
from aosconf.space.formats.irace.settings import Settings

_HONOURED = """
    parameterFile forbiddenFile digits configurationsFile seed execDir
    targetRunner targetRunnerLauncher targetRunnerLauncherArgs targetCmdline
    targetRunnerRetries targetRunnerTimeout boundMax boundPar boundDigits capping deterministic
    instances trainInstancesDir trainInstancesFile testInstances testInstancesDir testInstancesFile
    maxExperiments minExperiments maxTime
""".split()  # noqa: SIM905
# These steer irace's race, its workers or its output.
_IGNORED = """
    scenarioFile logFile recoveryFile quiet debugLevel iterationCallback targetRunnerData
    parallel loadBalancing mpi sampleInstances blockSize
    testType firstTest eachTest confidence testNbElites testIterationElites postselection
    elitist elitistNewInstances elitistLimit softRestart softRestartThreshold
    nbIterations nbExperimentsPerIteration minNbSurvival nbConfigurations mu
    budgetEstimation minMeasurableTime
    cappingType cappingAfterFirstTest boundType boundAsTimeout
""".split()  # noqa: SIM905
_REFUSED = {
    "targetEvaluator": "each run must give its own cost here. Have the runner print it.",
    "batchmode": "the runner must wait for its run here. On a cluster, use tune --scheduler.",
    "targetRunnerParallel": "R is not run here. On a cluster, use tune --scheduler.",
    "repairConfiguration": "R is not run here. Forbid those configurations, or let the runner "
    "repair them.",
    "aclib": "AClib's calls and output are not supported. Wrap the program in an irace runner.",
    "initConfigurations": "R is not run here. Put them into a configurationsFile.",
    "forbiddenExps": "R is not run here. Put them under [forbidden] in the parameter file.",
    "parameters": "R is not run here. Put them into a parameterFile.",
}


def check_options(settings: Settings) -> None:
    """Refuse what would change the results and cannot be honoured."""
    known = [*_HONOURED, *_IGNORED, *_REFUSED]
    for name in settings.names:
        if name not in known:
            raise unknown("irace option", name, known, settings.variables.places[name])
        if name in _REFUSED and settings.is_on(name):
            raise settings.error(name, f"cannot be honoured: {_REFUSED[name]}")
    for place in settings.variables.skipped:
        raise InputError(
            f"{place}: R is not run here, and this statement may change a setting. "
            "Remove it, or write each setting as name = value."
        )


def notes(settings: Settings, is_tested: bool) -> list[str]:
    """Where the campaign will differ from irace's run."""
    found = []
    if ignored := [name for name in settings.names if name in _IGNORED]:
        found.append(f"ignored, since they only steer irace: {', '.join(ignored)}.")
    if not settings.is_on("parallel"):
        found.append("runs go side by side. If the runner cannot bear that, give --workers 1.")
    if not is_tested:
        found.append("there are no test instances, so nothing is tested.")
    return found


def is_capped(settings: Settings) -> bool:
    """irace 4 caps by itself if it has a bound and a budget in time."""
    if settings.is_set("capping"):
        return settings.is_on("capping")
    return bool(settings.number("boundMax") and settings.number("maxTime"))
