"""Tables of what the tunings found."""

import numpy as np
import pandas as pd

from aosconf.analysis.formatting import (
    MISSING,
    digits_to_tell_apart,
    number,
    setting,
    settings,
)
from aosconf.analysis.report.blocks import Cell, Context, Table


def configurations_table(configs: dict[str, dict]) -> Table:
    names = sorted({name for config in configs.values() for name in config}, key=str.lower)
    values = [(arm, *item) for arm, config in configs.items() for item in config.items()]
    return Table(
        "winners",
        "The winning configurations",
        "A dash is a parameter that is inactive.",
        pd.DataFrame(values, columns=["arm", "parameter", "value"]),
        ["Parameter", *configs],
        [[name, *(setting(c.get(name, MISSING)) for c in configs.values())] for name in names],
        labels=1 + len(configs),
    )


def tunings_table(context: Context) -> Table:
    study, samples = context.study, context.verdict.evidence.samples
    tested = {
        (arm, repeat): mean
        for arm, sample in samples.items()
        for repeat, mean in zip(sample.repeats, sample.means, strict=True)
    }
    data = study.tunings[study.tunings["trials"] > 0]
    data = data.assign(
        test_mean=[
            tested.get(key, np.nan) for key in zip(data["arm"], data["repeat"], strict=True)
        ],
        config=[", ".join(settings(config)) for config in data["config"]],
    )
    digits = digits_to_tell_apart([*data["selection_cost"], *data["test_mean"]])
    rows = [
        [
            *(row.arm, str(row.repeat)),
            *(Cell(number(row.selection_cost, digits), row.chosen), number(row.test_mean, digits)),
        ]
        for row in data.itertuples()
    ]
    return Table(
        "tunings",
        "Every tuning",
        "The mean cost of each tuning's winner. An arm's configuration is the one that did best on "
        "training instances with fresh seeds, in bold. The CSV file has the configurations.",
        data,
        ["Arm", "Repeat", "In training", "In the test"],
        rows,
    )
