"""Small scenarios in a folder whose names are hard on R and on a shell."""

import random
import subprocess

from aosconf.campaign.scenario import read_scenario
from aosconf.irace.export import export

AWKWARD = "é #1 'a' \"b\" $x"


def scenario_file(tmp_path, text):
    folder = tmp_path / AWKWARD
    folder.mkdir(exist_ok=True)
    (folder / "scenario.toml").write_text(text, encoding="utf-8")
    return folder / "scenario.toml"


def builtin(tmp_path, target, trials=12, arm='space = "online"'):
    discrete = target in ("ga", "memetic")
    train, test = (
        ("*-train?.dat", "*-test.dat") if discrete else ("bbob_f1-3_i1_d2", "bbob_f1_i2_d2")
    )
    path = scenario_file(
        tmp_path,
        f'target = "{target}"\ntrials = {trials}\ntrain = ["{train}"]\ntest = ["{test}"]\n'
        f"budget.evaluations = 300\n[arms.tuned]\nstart = []\n{arm}\n",
    )
    rng = random.Random(0)
    for part in ("train1", "train2", "test") if discrete else ():
        entries = " ".join(str(rng.randrange(10)) for _ in range(2 * 12 * 12))
        path.with_name(f"{AWKWARD}-{part}.dat").write_text(f"12\n{entries}\n")
    return path


def own(tmp_path, target, files, settings=""):
    """A user's own target, with the space in `files["space.txt"]`."""
    path = scenario_file(
        tmp_path,
        f'target = {{ {target} }}\ntrials = 12\ntrain = ["a b", "#c"]\ntest = ["~"]\n{settings}\n'
        '[arms.tuned]\nspace = "space.txt"\n',
    )
    for name, text in files.items():
        path.with_name(name).write_text(text)
    return path


def exported(scenario):
    folder = scenario.with_name(f"irace {AWKWARD}")
    export(read_scenario(scenario), None, folder)
    return folder


def call(runner, *arguments, **options):
    """Start a runner as irace does, with both of its streams in one."""
    return subprocess.Popen(
        [runner, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )


def answer(process):
    output, _ = process.communicate()
    return process.returncode, output


def write_folder(folder, files):
    """Those named like a runner are made executable."""
    for name, text in files.items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        path.chmod(0o755 if "target-runner" in name else 0o644)
    return folder
