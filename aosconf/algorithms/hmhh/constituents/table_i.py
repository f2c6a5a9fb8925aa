"""The knobs that Table I of the paper moves along a straight line."""

from aosconf.control.catalogue import STATIC
from aosconf.control.declaration import KnobSpec
from aosconf.core.parameters import Real

TUNED_CONTROLS = (STATIC, "schedule")


def scheduled(name: str, doc: str, start: float, end: float, most: float) -> KnobSpec:
    """A knob from 0 to `most`, by default on its way from `start` to `end` for 95% of the run."""
    return KnobSpec(
        Real(name, (start + end) / 2, doc, valid=(0, most), tune=(0, most)),
        control="schedule",
        tuned_controls=TUNED_CONTROLS,
        defaults={"start": start, "end": end, "span": 0.95},
    )
