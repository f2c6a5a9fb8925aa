"""The knobs of a user's own algorithm, whose generations may be of any size."""

from dataclasses import replace

from aosconf.control.catalogue import STATIC
from aosconf.control.declaration import KnobSpec
from aosconf.control.state import Feature
from aosconf.core.parameters import Choice, Real

# What the tuner tries: a controller of each family, with the likeliest to help first.
_FOR_SCALES = ("success_rule", "self_adaptive", "shade", "ap", "arps", "schedule")
_FOR_NUMBERS = ("shade", "success_rule", "self_adaptive", "ap", "arps", "schedule")
_FOR_CHOICES = ("ap", "pm", "dmab", "aos", "hyper_heuristic")
_BASELINES = ("random", "mixture")

# A user's loop may make few offspring at a time, and tell only whether they succeeded.
LOOP_DEFAULTS = {
    "batch": 10,
    "parts": 4,  # the paper's two intervals can favour only an end of the range
    "learn_from_ties": 1,
    "side_floor": 0.05,
    "parent_weight": 1e-9,  # it breaks the ties of a best cost that never improves
}
_TUNING: dict[str, tuple[float, float]] = {"batch": (4, 200), "parts": (3, 8)}
_DEFAULTS = LOOP_DEFAULTS | {
    "feedback": "improvement",  # by cost, the value that does the least harm would win
    "variant": "b",  # the fuzzy rules that need no measure of the population's spread
}


def user_knob(static: Real | Choice, features: tuple[Feature, ...] = ()) -> KnobSpec:
    """A declared parameter as a knob. If it is tuned on a log scale, it is controlled on one."""
    log = isinstance(static, Real) and static.log
    # SHADE's Cauchy draws suit a range like DE's F. On a log scale they span too many decades.
    defaults = _DEFAULTS | {"distribution": "normal"} if log else _DEFAULTS
    spec = KnobSpec(static, defaults=defaults, tuning=_TUNING, log=log, features=features)
    tuned = _FOR_CHOICES if spec.choices else _FOR_SCALES if log else _FOR_NUMBERS
    return replace(spec, tuned_controls=(STATIC, *tuned, *_BASELINES))
