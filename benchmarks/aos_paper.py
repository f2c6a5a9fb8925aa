"""The seven methods of Sharma et al. (2020) beside their Tables XI and XII, in 20 dimensions.

Each has one run on each of the instances 1 to 13 of a function, with 400,000 evaluations where the
paper has 2 million. A cell is the aRT to an error of 1e-7, as a ratio to the best of 2009, and the
runs that reach it; the paper counts those that reach 1e-8. It needs cocopp.
"""

import argparse
import json
import math

import pandas as pd

import aosconf
from aosconf.analysis.best_2009 import with_best_2009
from aosconf.analysis.targets import TARGETS

PRESETS = ("recpm-aos", "pm-adapss-nn", "compass", "u-aos-fw", "f-auc-mab", "jade", "r-shade")
NEVER = (math.inf, 0)
# For each function, the ratio and the successes of each preset.
PUBLISHED = dict.fromkeys(range(1, 25), (NEVER,) * len(PRESETS)) | {
    1: ((790, 13), (926, 13), (667, 13), (670, 13), (480, 13), (438, 13), (269, 13)),
    2: ((122, 13), (147, 13), (104, 13), (107, 13), (67, 13), (71, 13), (43, 13)),
    3: (NEVER, NEVER, NEVER, NEVER, (11, 13), (11, 13), (8.7, 13)),
    4: (NEVER, NEVER, NEVER, NEVER, (17, 6), (0.71, 13), (0.70, 13)),
    5: ((39, 13), (85, 13), (51, 13), (57, 13), (63, 13), (53, 13), (860, 13)),
    6: ((14, 13), (15, 13), (11, 13), (12, 13), (53, 13), (7.4, 13), (4.1, 13)),
    7: ((2.6, 13), (12, 12), (1.9, 13), (1.9, 13), NEVER, (719, 1), NEVER),
    8: ((60, 12), (39, 13), (24, 13), (27, 13), NEVER, (18, 13), (16, 13)),
    9: ((39, 13), (60, 13), (134, 11), (44, 13), NEVER, (33, 13), (24, 13)),
    10: ((10, 13), (7.0, 13), (8.3, 13), (8.0, 13), NEVER, (18, 13), (40, 9)),
    11: ((9.0, 13), (5.8, 13), (5.4, 13), (6.5, 13), NEVER, (16, 12), (12, 13)),
    12: ((20, 13), (22, 13), (19, 13), (19, 13), NEVER, (14, 13), (13, 13)),
    13: ((7.2, 13), (5.2, 13), (5.7, 13), (5.6, 13), NEVER, (8.7, 13), (27, 0)),
    14: ((6.5, 13), (4.9, 13), (7.4, 11), (5.3, 12), NEVER, (68, 4), (1606, 0)),
    17: ((2.0, 12), (6.2, 11), (1.4, 12), (3.6, 12), NEVER, (19, 2), NEVER),
    18: ((1.9, 12), (10, 8), (5.3, 10), (3.8, 11), NEVER, NEVER, NEVER),
    20: (NEVER, NEVER, NEVER, NEVER, (0.10, 12), NEVER, NEVER),
    21: ((257, 4), (627, 2), (257, 4), (99, 7), (659, 2), (14, 12), (5.9, 13)),
}
TELLING = (7, 10, 13, 14, 17)  # where the paper's text and its code part most
TARGET = TARGETS[45]  # 1e-7


def measure(preset: str, config: dict[str, object], functions: list[int]) -> pd.DataFrame:
    rows = []
    for function in functions:
        for number in range(1, 14):
            instance = f"bbob_f{function}_i{number}_d20"
            run = aosconf.run(
                "de", instance, preset=preset, config=config, evaluations=400_000, seed=number
            )
            rows.append((preset, instance, run.evaluations, run.hits))
    runs = pd.DataFrame(rows, columns=["arm", "instance", "evaluations", "hits"])
    if (table := with_best_2009(aosconf.art(runs))) is None:
        raise SystemExit("This needs cocopp, for its copy of the best of 2009.")
    return table[table["target"] == TARGET].set_index("problem")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", default=PRESETS)
    parser.add_argument("--config", type=json.loads, default={}, help="JSON, over each preset")
    some = parser.add_mutually_exclusive_group()
    some.add_argument("--functions", type=int, nargs="+", choices=PUBLISHED, default=PUBLISHED)
    some.add_argument("--telling", action="store_true", help=f"only the functions {TELLING}")
    options = parser.parse_args()
    functions = list(TELLING if options.telling else options.functions)
    for preset in options.presets:
        table = measure(preset, options.config, functions)
        published = {f: row[PRESETS.index(preset)] for f, row in PUBLISHED.items()}
        print(f"\n{preset}\nfunction         ours    published  ours/published")
        for function in functions:
            ours, (ratio, successes) = table.loc[f"f{function}"], published[function]
            cells = f"{ours.ratio:7.3g} {ours.successes:2}/13 {ratio:6.4g} {successes:2}/13"
            quotient = f"{ours.ratio / ratio:.2f}" if successes else "–"
            print(f"{function:8}{cells} {quotient:>15}", flush=True)
        if set(TELLING) <= set(functions):
            solved = sum(table["successes"][f"f{function}"] for function in TELLING)
            theirs = sum(published[function][1] for function in TELLING)
            print(f"solved on {TELLING}: {solved} of 65, published {theirs}", flush=True)


if __name__ == "__main__":
    main()
