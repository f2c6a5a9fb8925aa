"""Users' controllers and rules, written in plain Python and called from compiled code.

Nothing is registered for the whole process. A knob's declaration carries its plugins, so those of
one scenario never reach another.
"""

from collections.abc import Iterable

from aosconf.control.aos.controller import FAMILIES
from aosconf.control.catalogue import CONTROLLERS, STATIC
from aosconf.control.declaration import ControllerType
from aosconf.control.plugins.controllers import controller_type
from aosconf.control.plugins.declaration import CONTROLLER, Plugin
from aosconf.control.plugins.rules import aos_with

OUR_NAMES = {family.name: family.names for family in FAMILIES}
OUR_NAMES[CONTROLLER] = (STATIC, *(controller.name for controller in CONTROLLERS))


def controller_types(plugins: Iterable[Plugin]) -> tuple[ControllerType, ...]:
    """The controllers among the plugins, and an `aos` that knows their rules if there are any."""
    seen: dict[str, Plugin] = {}
    for plugin in plugins:
        if plugin.name in OUR_NAMES[plugin.kind]:
            raise plugin.error("has the name of one of aosconf's. Give it another.")
        if seen.setdefault(plugin.name, plugin) is not plugin:
            raise plugin.error("has the name of another plugin. Give it another.")
    rules = [plugin for plugin in seen.values() if plugin.kind != CONTROLLER]
    controllers = [controller_type(p) for p in seen.values() if p.kind == CONTROLLER]
    return (*controllers, aos_with(rules)) if rules else tuple(controllers)
