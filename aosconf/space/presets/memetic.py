"""The presets of the memetic algorithm: RMDDC with its rivals, and the hybrid controller."""

import itertools

from aosconf.algorithms.target import Target
from aosconf.core.parameters import Config
from aosconf.space.presets import Preset

ONLINE = "aos"

_TABLE_II: dict[str, Config] = {
    "rmddc": {"replacement": "rmddc", "rmddc.initial": 0.75, "rmddc.schedule": "linear"},
    "gen-elit": {"replacement": "gen_elit"},
    "rw": {"replacement": "rw"},
    "cd-rw": {"replacement": "cd_rw"},
    "detcr": {"replacement": "detcr"},
    "spobcr": {"replacement": "spobcr"},
    "hgsadc": {"replacement": "hgsadc", "hgsadc.close": 3, "hgsadc.elite": 8},
    # From 99 members down to the least, around the mean size of 50.
    "saw-tooth": {"replacement": "saw_tooth", "saw_tooth.amplitude": 0.98, "saw_tooth.period": 50},
    **{f"clr-{w}": {"replacement": "clr", "clr.radius": 0.2, "clr.winners": w} for w in (1, 2, 5)},
    **{f"agcr-{phi}": {"replacement": "agcr", "agcr.phi": phi / 100} for phi in (25, 75)},
    **{f"rts-{cf}": {"replacement": "rts", "rts.window": cf} for cf in (2, 5, 10, 25, 50)},
}
_SEGURA: Config = {
    "population_size": 50,
    "crossover": "multi_interference",
    "crossover_rate": 0.8,
    "mutation": "multi_neighbourhood",
    "mutation_rate": 0.02,
    "mutation_steps": 8,
    "local_search": "pair",
}
_SEGREDO: Config = {  # as for Seattle
    "population_size": 10,
    "crossover": "uniform",
    "crossover_rate": 1.0,
    "mutation": "neighbourhood",
    "local_search": "sector",
    "replacement": "nsga2",
    "nsga2.diversity": "dcn",
    "distance": "hamming",
}
_POLICIES = {"eli": "elitist", "prob": "probabilistic"}


def presets(target: Target) -> dict[str, Preset]:
    """The papers have no QAP, so there the schemes replace that of the default algorithm."""
    found = {}
    for name, scheme in _TABLE_II.items():
        if target.variant == "fap":
            scheme = _SEGURA | scheme
            if target.schema["distance"].is_active(scheme):
                scheme["distance"] = "hamming"
        found[name] = Preset(scheme, "Segura et al. 2017, Table II")
    found["aos"] = Preset({"crossover.control": "aos"}, "the default, choosing its crossover")
    if target.variant == "fap":
        return found | _hybrids()
    every = "multipoint,order,cycle,uniform_like,cohesive,grow"
    values = {"crossover.control": "aos", "crossover.options": every}
    return found | {"aos-all": Preset(values, "the same, with `cohesive` and `grow` as well")}


def grids(target: Target) -> dict[str, dict[str, Config]]:
    """`fixed`: the 90 settings of Segredo et al. (2016), Table II."""
    settings = {
        f"fixed-{percent}-{r}": _SEGREDO | {"mutation_rate": percent / 100, "mutation_steps": r}
        for percent, r in itertools.product(range(0, 101, 20), range(1, 16))
    }
    return {"fixed": settings} if target.variant == "fap" else {}


def _hybrids() -> dict[str, Preset]:
    return {
        f"fuzzy-{variant}-hh-{policy}-{tenure}": Preset(
            _SEGREDO
            | {
                "mutation_rate.control": "fuzzy",
                "mutation_rate.variant": variant,
                "mutation_steps.control": "hyper_heuristic",
                "mutation_steps.policy": _POLICIES[policy],
                "mutation_steps.tenure": tenure,
            },
            "Segredo et al. 2016, Table V",
        )
        for policy, tenure, variant in itertools.product(_POLICIES, (1500, 3000), "ab")
    }
