"""The values of one knob's parameters that do not go together."""

from aosconf.control.declaration import MOST_OPTIONS, KnobSpec
from aosconf.control.options import options_in_use
from aosconf.control.policy import POLICY, check_policy
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config

_ENDS = ("low", "start", "end")


def check_knob(spec: KnobSpec, values: Config) -> None:
    """Raise InputError for such values, which are named without the knob."""
    name = spec.name
    if "low" in values and values["low"] > values["high"]:
        raise InputError(f"{name}.low = {values['low']} is above {name}.high = {values['high']}.")
    for end in _ENDS if spec.is_log(values) else ():
        if values.get(end, 1) <= 0:
            raise InputError(f"{name}.{end} = {values[end]} must be above 0 on a log scale.")
    if values["control"] == "hyper_heuristic" and (
        values.get("high", 0) - values.get("low", 0) >= MOST_OPTIONS
    ):
        raise InputError(
            f"{name}: the hyper-heuristic chooses among at most {MOST_OPTIONS} values."
        )
    if values["control"] == POLICY.name:
        check_policy(spec, values)
    if spec.choices:
        options = len(options_in_use(spec, values))
        _check_probabilities(name, values, options, f"its {options} options")
    elif "intervals" in values:
        _check_probabilities(name, values, values["intervals"], f"{name}.intervals")


def _check_probabilities(name: str, values: Config, options: int, what: str) -> None:
    even = 1 / options
    for key, wrong, side in (("p_min", max, "above"), ("p_max", min, "below")):
        # The tuner draws p_max before it knows how many options the switches leave.
        is_exempt = key == "p_max" and "options" in values
        if not is_exempt and wrong(values.get(key, even), even) != even:
            raise InputError(
                f"{name}.{key} = {values[key]} is {side} 1 / {what}. "
                f"The nearest valid value is {even:.10g}."
            )
