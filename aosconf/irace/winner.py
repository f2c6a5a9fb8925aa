"""The way back: the best configuration of a finished irace run."""

import logging
import os
import shutil
import subprocess
from pathlib import Path

from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.irace.calls import FAILURES_FILE
from aosconf.irace.job import JOB_FILE, read_job
from aosconf.space.formats.irace.settings import SCENARIO_FILE, Settings
from aosconf.space.formats.irace.table import at

_LOG = "irace.Rdata"
# It reads only fields that irace 3.5 and 4 share, and writes numbers as irace does for a runner.
_PRINT_WINNER = r"""
load(Sys.getenv("AOSCONF_IRACE_LOG"))
if (identical(iraceResults$state$completed, "Incomplete")) quit()
all <- iraceResults$allConfigurations
best <- all[all[[".ID."]] == tail(iraceResults$allElites, 1)[[1]][1], ]
for (name in names(best)) {
  value <- best[[name]]
  if (!startsWith(name, ".") && !is.na(value))
    writeLines(paste(name, is.numeric(value), format(value, digits = 15, scientific = FALSE)))
}
"""


def read_winner(folder: Path) -> Config:
    """The first of the final elites. The folder need not come from `export`."""
    fields = [line.split(" ", 2) for line in _winner_lines(folder)]
    if (folder / FAILURES_FILE).exists():
        logging.getLogger("aosconf").warning(
            f"Some runs failed and cost the penalty; see {folder / FAILURES_FILE}."
        )
    if not (folder / JOB_FILE).exists():
        return {
            name: _number(word) if numeric == "TRUE" else word for name, numeric, word in fields
        }
    job = read_job(folder)
    with at(f"{folder}: irace's winner does not fit {JOB_FILE}"):
        return job.config({name: word for name, _, word in fields})


def _log_of(folder: Path) -> Path:
    """The usual log, or else the one that the folder's scenario names."""
    if (folder / _LOG).is_file() or not (folder / SCENARIO_FILE).is_file():
        return folder / _LOG
    settings = Settings.read(folder / SCENARIO_FILE)
    return (settings.file("execDir") or folder) / (settings.text("logFile") or _LOG)


def _winner_lines(folder: Path) -> list[str]:
    log = _log_of(folder)
    if not log.is_file():
        raise InputError(f"{log}: no such file. Name the folder in which irace ran.")
    if not shutil.which("Rscript"):
        raise InputError(f"{log}: only R can read it, and Rscript is not on the PATH.")
    done = subprocess.run(
        ["Rscript", "--vanilla", "-"],
        input=_PRINT_WINNER,
        env=os.environ | {"AOSCONF_IRACE_LOG": str(log.absolute())},
        capture_output=True,
        errors="replace",
    )
    if done.returncode:
        said = " ".join(done.stderr.split())[:200]
        raise InputError(f"{log}: damaged, or not a log of irace. R says: {said}")
    if not done.stdout:
        raise InputError(f"{log}: irace has not finished. Wait for it, or run it again.")
    return done.stdout.splitlines()


def _number(word: str) -> float:
    return float(word) if "." in word else int(word)
