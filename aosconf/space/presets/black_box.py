"""The presets of `ga` and `memetic` on a user's permutations and strings."""

from aosconf.algorithms.target import Target
from aosconf.core.parameters import Config
from aosconf.problems.own import PERMUTATION
from aosconf.space.presets import Preset

ONLINE = "aos"

# What a permutation means decides which crossover and which move keep most of it.
_MEANINGS = {
    "tour": ("edge", "inversion", "which items are neighbours"),
    "assignment": ("uniform_like", "swap", "which item is in which position"),
    "sequence": ("order", "insertion", "which items come before which"),
}


def presets(target: Target) -> dict[str, Preset]:
    found = {
        ONLINE: Preset(
            _on_both("aos"), "the default, which chooses its crossover and its mutation"
        ),
        "random": Preset(_on_both("random"), "the same, choosing at random"),
        "no-crossover": Preset({"crossover_rate": 0.0}, "the default, with mutation alone"),
    }
    if target.variant == PERMUTATION:
        for name, (crossover, move, what) in _MEANINGS.items():
            values = _on_both("static") | {"crossover": crossover, "mutation": move}
            if target.name == "memetic":
                values["local_search"] = move
            found[name] = Preset(values, f"for a cost that depends on {what}")
    else:
        plain = _on_both("static") | {"crossover": "uniform", "mutation": "binomial"}
        found["classic"] = Preset(plain, "uniform crossover and standard bit mutation")
    return found


def _on_both(control: str) -> Config:
    return {"crossover.control": control, "mutation.control": control}
