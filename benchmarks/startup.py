"""A new user's first minute, and the speed of runs, as ratios to an earlier commit.

    python benchmarks/startup.py --against e2f7145

Both versions are laid out as pip installs them, with their Python compiled to bytecode, and take
turns. Each first call has an empty kernel cache. The figures are in results/startup.
"""

import argparse
import compileall
import hashlib
import json
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
AOSCONF = ("-m", "aosconf")
# The README's two examples.
MINIMIZE = """
import aosconf
from scipy.optimize import rosen
print(aosconf.minimize(rosen, [(-5, 5)] * 4, seed=1).x)
"""
RUN = "run de bbob_f10_i1_d20 --set mutation.reward=compass --set F.control=earpc"
COMMANDS = {"`minimize`": ("-c", MINIMIZE), "`aosconf run`": (*AOSCONF, *RUN.split())}
IMPORT = ("-c", "from aosconf import tune")

INSTANCES = (
    "qap plant.dat --size 60",
    "deployment car.deployment.json --hosts 36 --components 51",
    "ctr net.ctr --size 200",
    "scen town.scen --size 120 --channels 20",
)
# The target, the preset, the instance and the evaluations.
RUNS = (
    ("de", None, "bbob_f8_i1_d20", 100_000),
    ("de", "l-shade", "bbob_f15_i1_d5", 50_000),
    ("hmhh", "anytime", "bbob_f15_i1_d10", 50_000),
    ("hmhh", "cma-es", "bbob_f10_i1_d40", 20_000),
    ("ga", None, "plant.dat", 10_000),
    ("ga", "arps", "car.deployment.json", 20_000),
    ("memetic", None, "plant.dat", 60),
    ("memetic", None, "net.ctr@9", 20),
    ("memetic", None, "town.scen", 200),
)


@dataclass(frozen=True)
class Version:
    """A folder with the package, and with its kernel cache."""

    folder: Path

    def start(self, *arguments: str, **options: Any) -> subprocess.Popen[str]:
        paths = {"PYTHONPATH": str(self.folder), "AOSCONF_CACHE": str(self.folder / "cache")}
        command, environment = [sys.executable, *arguments], os.environ | paths
        return subprocess.Popen(
            command, env=environment, cwd=self.folder.parent, text=True, **options
        )

    def seconds(self, arguments: tuple[str, ...], is_first: bool = False) -> tuple[float, float]:
        """The CPU time and the wall time of a whole process."""
        if is_first:
            shutil.rmtree(self.folder / "cache", ignore_errors=True)
        before, began = os.times(), time.perf_counter()
        process = self.start(*arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        output, _ = process.communicate()
        wall, after = time.perf_counter() - began, os.times()
        if process.returncode:
            sys.exit(output)
        user = after.children_user - before.children_user
        return user + after.children_system - before.children_system, wall


def install(commit: str, folder: Path) -> tuple[Version, Version]:
    """That commit, and the working tree."""
    archive = folder / "earlier.tar"
    subprocess.run(["git", "archive", "-o", archive, commit, "aosconf"], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder / "earlier", filter="data")
    shutil.copytree(ROOT / "aosconf", folder / "now/aosconf")
    compileall.compile_dir(folder, quiet=1, force=True)
    return Version(folder / "earlier"), Version(folder / "now")


def in_turns(measure: Callable[[Any], Any], pair: tuple[Any, Any], repeats: int) -> list[Any]:
    """Pairs of measurements. Each side goes first in every other pair."""
    orders = [(-1) ** repeat for repeat in range(repeats)]
    return [[measure(side) for side in pair[::order]][::order] for order in orders]


def compared(pairs: list[tuple[float, float]], unit: str) -> str:
    """Three cells: each side's median, and the median ratio with its range."""
    earlier, now = map(statistics.median, zip(*pairs, strict=True))
    ratios = [b / a for a, b in pairs]
    spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
    return f"{earlier:.3g} {unit} | {now:.3g} {unit} | {statistics.median(ratios):.2f} ({spread})"


def compare_starts(versions: tuple[Version, Version], repeats: int) -> None:
    def row(name: str, arguments: tuple[str, ...], is_first: bool = False) -> None:
        pairs = in_turns(lambda version: version.seconds(arguments, is_first), versions, repeats)
        cpu, wall = ([(a[clock], b[clock]) for a, b in pairs] for clock in (0, 1))
        print(f"| {name} | {compared(cpu, 's')} | {compared(wall, 's')} |", flush=True)

    print("| | CPU, earlier | CPU, now | ratio | wall, earlier | wall, now | ratio |")
    print("| --- " * 7 + "|")
    for name, arguments in COMMANDS.items():
        row(f"first {name}", arguments, is_first=True)
        row(f"later {name}", arguments)
    row(f"`{IMPORT[1]}`", IMPORT)


def compare_runs(versions: tuple[Version, Version], repeats: int) -> None:
    for instance in INSTANCES:
        versions[0].seconds((*AOSCONF, "generate", *instance.split()))
    print("| run | CPU, earlier | CPU, now | ratio | same result |\n" + "| --- " * 5 + "|")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with ExitStack() as stack:
        earlier, now = (
            stack.enter_context(version.start(__file__, "--serve", **pipes)) for version in versions
        )
        for run in RUNS:
            compare_run(run, (earlier, now), repeats)


def compare_run(run: tuple[Any, ...], servers: tuple[Any, Any], repeats: int) -> None:
    def ask(server: Any) -> Any:
        print(json.dumps(run), file=server.stdin, flush=True)
        return json.loads(server.stdout.readline())

    compiling, *pairs = in_turns(ask, servers, 1 + repeats)
    times = compared([(a["ms"], b["ms"]) for a, b in pairs], "ms")
    same = "yes" if compiling[0]["digest"] == compiling[1]["digest"] else "no"
    target, preset, instance, _ = run
    name = f"`{target}`" + (f", `{preset}`," if preset else "") + f" on {instance}"
    print(f"| {name} | {times} | {same} |", flush=True)


def serve() -> None:
    """Make each run that is asked for, with whichever version this process finds."""
    import aosconf

    for line in sys.stdin:
        target, preset, instance, evaluations = json.loads(line)
        began = time.process_time()
        result = aosconf.run(target, instance, preset=preset, evaluations=evaluations)
        ms = 1000 * (time.process_time() - began)
        digest = hashlib.sha256(repr((result.history, result.solution)).encode()).hexdigest()
        print(json.dumps({"ms": ms, "digest": digest}), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", default="e2f7145", help="the earlier commit")
    parser.add_argument("--starts", type=int, default=3, help="pairs of each start")
    parser.add_argument("--runs", type=int, default=21, help="pairs of each run")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.serve:
        serve()
        return
    with tempfile.TemporaryDirectory() as folder:
        versions = install(options.against, Path(folder))
        if options.starts:
            compare_starts(versions, options.starts)
            print()
        if options.runs:
            compare_runs(versions, options.runs)


if __name__ == "__main__":
    main()
