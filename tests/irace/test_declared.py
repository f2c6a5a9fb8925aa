import aosconf
from tests.irace.scenarios import answer, call, exported, scenario_file

ALGORITHM = """
import aosconf

@aosconf.algorithm(step=aosconf.Real(0.01, 1, log=True), sign=aosconf.Choice([-1, 1]))
def walk(run):
    print("irace must not read this")
    x = 5.0
    while not run.done:
        knobs = run.propose()
        run.observe(abs(x), abs(y := x + knobs["sign"] * knobs["step"] * run.rng.random()))
        x = min(x, y, key=abs)
"""


def test_the_exported_runner_agrees_with_a_single_run(tmp_path):
    text = 'target = "mine.py:walk"\nbudget.evaluations = 30\narms.online.space = "online"'
    path = scenario_file(tmp_path, text)
    (file := path.with_name("mine.py")).write_text(ALGORITHM)
    folder = exported(path)
    config = {"step.control": "success_rule", "sign.control": "static", "sign": "-1"}
    words = [word for name, value in config.items() for word in ("--set", f"{name}={value}")]
    instance = (folder / "train.txt").read_text().strip()
    best = aosconf.run(f"{file}:walk", config=config, evaluations=30, seed=7).best
    assert answer(call(folder / "target-runner", 1, 1, 7, instance, *words)) == (0, f"{best}\n")
