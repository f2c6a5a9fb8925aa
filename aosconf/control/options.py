"""Which options of a categorical knob its controller may choose among.

`KNOB.options` lists them. If it is `switches`, each option has a parameter `KNOB.use_NAME`
instead, which a tuner can set. Unless it is given, neither a space nor a configuration has these.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from aosconf.control.declaration import KnobSpec
from aosconf.core.errors import InputError, unknown
from aosconf.core.parameters import Choice, Config, Parameter

SWITCHES = "switches"


@dataclass(frozen=True, kw_only=True)
class Subset(Choice):
    """Some of the choices, as a list or as text with commas; or `switches`."""

    def parse(self, value: object) -> str:
        if isinstance(value, str):
            if value == SWITCHES:
                return value
            names = _split(value, self.choices)
        else:
            names = list(map(str, value)) if isinstance(value, Iterable) else [str(value)]
        for name in names:
            if name not in self.choices:
                raise unknown(f"option of {self.name}", name, self.choices)
        if not names:
            raise InputError(f"{self.name} must name at least one option.")
        return ",".join(choice for choice in self.choices if choice in names)


def option_parameters(spec: KnobSpec) -> list[Parameter]:
    if not spec.choices:
        return []
    doc = f"The options that the controller may use, with commas between; or `{SWITCHES}`."
    return [
        Subset("options", None, doc, choices=spec.choices),
        *(
            Choice(switch, "yes", "Whether it may use this option.", choices=("yes", "no")).only_if(
                "options", SWITCHES
            )
            for switch in option_names("use", spec.choices)
        ),
    ]


def options_in_use(spec: KnobSpec, config: Config) -> tuple[str, ...]:
    """By the knob's own parameters. If they leave no option, all are used."""
    listed = config.get("options")
    if listed is None:
        return spec.choices
    if listed == SWITCHES:
        pairs = zip(spec.choices, option_names("use", spec.choices), strict=True)
        allowed = [choice for choice, switch in pairs if config[switch] == "yes"]
    else:
        allowed = _split(listed, spec.choices)
    return tuple(choice for choice in spec.choices if choice in allowed) or spec.choices


def option_names(prefix: str, choices: tuple[str, ...]) -> list[str]:
    """A parameter's name for each option, fit for any file format; numbered if they would clash."""
    names = [re.sub(r"[^0-9A-Za-z]+", "_", choice).strip("_") for choice in choices]
    if len(set(names)) < len(names) or not all(names):
        names = [str(number) for number in range(1, len(names) + 1)]
    return [f"{prefix}_{name}" for name in names]


def _split(text: str, choices: tuple[str, ...]) -> list[str]:
    """At the commas, except for those within a choice's own name."""
    known = "|".join(map(re.escape, sorted(choices, key=len, reverse=True)))
    return re.findall(rf"\s*({known}|[^,\s][^,]*?)\s*(?:,|$)", text)
