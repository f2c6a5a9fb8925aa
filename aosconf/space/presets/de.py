"""The presets of DE."""

from aosconf.algorithms.de.strategies import STRATEGIES
from aosconf.algorithms.target import Target
from aosconf.core.parameters import Config
from aosconf.space.presets import Preset
from aosconf.space.presets.aos import TABLE_X, table_vi

ONLINE = "recpm-aos"

# Table X was tuned, and Tables XI and XII were measured, with the authors' code.
_AUTHORS_CODE = {
    "leader": "best_offspring",
    "archive_scale": "evaluations",
    "first_point": "centre",
}


def presets(target: Target) -> dict[str, Preset]:
    found = {}
    for name, (de, method) in TABLE_X.items():
        values = dict(zip(("F", "CR", "NP", "top"), de, strict=True)) | _with_aos(method)
        if method["quality"] == "bellman":
            values["mutation.bellman_softmax"] = 1
        found[name] = Preset(values | _AUTHORS_CODE, "Sharma et al. 2020, Table X")
    found |= _success_history()
    found["classic"] = Preset(
        {"mutation.control": "static", "mutation": "rand/1", "F": 0.5, "CR": 0.9, "NP": 100},
        "Storn and Price 1997",
    )
    for name, method in table_vi(len(STRATEGIES.names)).items():
        found[name] = Preset(_with_aos(method), "Sharma et al. 2020, Table VI")
    return found


def _with_aos(method: Config) -> Config:
    values = {f"mutation.{name}": value for name, value in method.items()}
    return {"mutation.control": "aos", **values, "bounds": "none"}


def _success_history() -> dict[str, Preset]:
    def base(control: str, top: float, archive: float) -> Config:
        return {
            "mutation.control": "static",
            "mutation": "current-to-pbest/1-archive",
            "F.control": control,
            "CR.control": control,
            "top": top,
            "archive_factor": archive,
            "bounds": "midpoint",
        }

    shade = base("shade", 0.1, 1.0) | {"NP": 100, "F.slots": 100, "CR.slots": 100}
    l_shade = base("shade", 0.11, 2.6) | {
        "F.slots": 6,
        "CR.slots": 6,
        "CR.mean": "lehmer",
        "NP.control": "reduction",
        "NP.per_dimension": 18,
        "NP.final": 4,
    }
    return {
        "jade": Preset(base("jade", 0.05, 1.0) | {"NP": 100}, "Zhang and Sanderson 2009"),
        "shade": Preset(shade, "Tanabe and Fukunaga 2013"),
        "r-shade": Preset(
            shade | {"F.slots": 10, "CR.slots": 10, "restart": "stalled"},
            "after Tanabe and Fukunaga 2015",
        ),
        "l-shade": Preset(l_shade, "Tanabe and Fukunaga 2014"),
    }
