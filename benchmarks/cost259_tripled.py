"""`memetic` with its defaults on a network three times the size of siemens1.

The network is three copies of siemens1 that do not interfere, so three times its best published
cost is within reach. Needs the scenario under AOSCONF_DATA.
"""

import argparse
import re
import tempfile
from pathlib import Path

from cost259 import NETWORKS
from cpu_clock import cpu_seconds

import aosconf
from aosconf.problems.instances import locate

COPIES = 3


def tripled(scenario: str) -> str:
    """Each copy's number goes before those of its cells, and into the names of its sites."""
    head, *sections = re.split(r"\bCELL(?:S|_RELATIONS) \{", scenario)
    cells, relations = (section.rstrip().removesuffix("}") for section in sections)
    numbers = range(1, COPIES + 1)
    cells = "".join(re.sub(r"(\d+) \{\s*", rf"{k}\1 {{ copy{k}", cells) for k in numbers)
    relations = "".join(re.sub(r"(\d+) (\d+) \{", rf"{k}\1 {k}\2 {{", relations) for k in numbers)
    return f"{head}CELLS {{{cells}}}\nCELL_RELATIONS {{{relations}}}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120, help="of CPU time")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, original = Path(folder, "tripled.scen"), locate("siemens1.scen").files[0]
        path.write_text(tripled(original.read_text(encoding="utf-8")), encoding="utf-8")
        with cpu_seconds():
            run = aosconf.run("memetic", path, seconds=options.seconds, seed=options.seed)
    published = COPIES * NETWORKS["siemens1"][1]
    print("| transceivers | valid from | cost | published | over published |")
    print(
        f"| {len(run.solution):,} | {run.history[0][0] if run.valid else 'never'} |",
        f"{run.best:.4f} | {published:.3f} | {run.best / published - 1:+.1%} |",
    )


if __name__ == "__main__":
    main()
