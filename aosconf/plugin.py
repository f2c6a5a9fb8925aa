"""Your own controller, or your own rule for `aos`, in plain Python.

    from aosconf import plugin

    @plugin.reward(prior=aosconf.Real(0.1, 10, log=True))
    def succession(evidence, prior):
        return (evidence.successes.sum(0) + prior) / (evidence.applications.sum(0) + 2 * prior)

Name the file under `plugins` in a scenario, or after `--plugin` in a command.
"""

import inspect
from collections.abc import Callable
from typing import Any, Literal, Protocol

from numpy.typing import ArrayLike, NDArray

from aosconf.control.plugins.controllers import Knob, takes
from aosconf.control.plugins.declaration import CONTROLLER, Plugin
from aosconf.control.plugins.rules import Evidence
from aosconf.core.domains import Domain
from aosconf.core.usercode import mistake, name_of

__all__ = ["Evidence", "Knob", "controller", "probability", "quality", "reward", "selection"]

_Rule = Callable[..., ArrayLike]


class _Controller(Protocol):
    def propose(self, size: int, progress: float, /) -> ArrayLike: ...
    def observe(
        self, draws: NDArray[Any], parents: NDArray[Any], costs: NDArray[Any], /
    ) -> Any: ...


def controller(
    proposes: Literal["options", "shares"] = "options", /, **parameters: Domain
) -> Callable[[type[_Controller]], Plugin]:
    """Declare a class as a controller. The class `SoftMax` is then chosen as `soft_max`.

    Each run makes one object of it for each knob that it drives. The class needs three methods:

    - `__init__(self, knob, **parameters)`, where `knob` is a `Knob`;
    - `propose(self, size, progress)`, which returns a draw for each of `size` offspring.
      `progress` is the share of the budget spent;
    - `observe(self, draws, parents, offspring)`, which gets those draws back, with the cost of each
      offspring and of its parent, as arrays. Lower is better, and infinity stands for NaN.

    If `propose` ends with `*, state`, it also gets a dict of the features of the search's state.
    If `observe` ends with `*, effort`, it also gets an array of what each offspring took to make.

    Args:
        proposes: With `"options"`, a draw is a whole number below `knob.options`: a choice, or an
            interval of a numeric knob. With `"shares"`, it is a place in a numeric knob's range,
            from 0 to 1.
        **parameters: A `Real`, an `Integer` or a `Choice` for each of the controller's own.

    Returns:
        The decorator.

    Raises:
        InputError: For a mistake in the declaration, with the line that holds it.
    """
    if proposes not in ("options", "shares"):
        raise mistake('write @plugin.controller("options") or @plugin.controller("shares").')
    _check_domains(parameters)

    def declare(code: type[_Controller]) -> Plugin:
        if not isinstance(code, type):
            raise mistake(f"a controller is a class, and {name_of(code)} is not.")
        _check_call(code, "__init__", "self", "knob", **parameters)
        _check_call(code, "propose", "self", "size", "progress", **_asked(code, "propose", "state"))
        asked = _asked(code, "observe", "effort")
        _check_call(code, "observe", "self", "draws", "parents", "offspring", **asked)
        return Plugin(CONTROLLER, code, parameters, has_options=proposes == "options")

    return declare


def reward(*misplaced: object, **parameters: Domain) -> Callable[[_Rule], Plugin]:
    """Declare a function `rule(evidence, **parameters)` as a reward of `aos`.

    After each generation it gets the `Evidence` of the last `max_gen` generations, and returns what
    each option has earned. It may be plain Python or a numba function.

    Args:
        *misplaced: Refused, since a parameter needs a name.
        **parameters: A `Real`, an `Integer` or a `Choice` for each of the rule's own.

    Returns:
        The decorator.

    Raises:
        InputError: For a mistake in the declaration, with the line that holds it.
    """
    return _rule("reward", misplaced, parameters)


def quality(*misplaced: object, **parameters: Domain) -> Callable[[_Rule], Plugin]:
    """Declare a quality rule of `aos`, as `reward` declares a reward.

    It returns each option's new quality, from the new `evidence.reward` and the old
    `evidence.quality`. None may be negative, and they are then divided by their sum.

    Args:
        *misplaced: Refused, since a parameter needs a name.
        **parameters: A `Real`, an `Integer` or a `Choice` for each of the rule's own.
    """
    return _rule("quality", misplaced, parameters)


def probability(*misplaced: object, **parameters: Domain) -> Callable[[_Rule], Plugin]:
    """Declare a probability rule of `aos`, as `reward` declares a reward.

    It returns each option's new probability, from the new `evidence.quality` and the old
    `evidence.probability`. None may be negative, and they are then divided by their sum.

    Args:
        *misplaced: Refused, since a parameter needs a name.
        **parameters: A `Real`, an `Integer` or a `Choice` for each of the rule's own.
    """
    return _rule("probability", misplaced, parameters)


def selection(*misplaced: object, **parameters: Domain) -> Callable[[_Rule], Plugin]:
    """Declare a selection rule of `aos`, as `reward` declares a reward.

    Before each generation it returns each option's chance of being drawn, from
    `evidence.probability`. None may be negative, and they are then divided by their sum.

    Args:
        *misplaced: Refused, since a parameter needs a name.
        **parameters: A `Real`, an `Integer` or a `Choice` for each of the rule's own.
    """
    return _rule("selection", misplaced, parameters)


def _rule(
    kind: str, misplaced: tuple[object, ...], parameters: dict[str, Domain]
) -> Callable[[_Rule], Plugin]:
    if misplaced:
        raise mistake(f"write @plugin.{kind}(), with any parameters by name in the brackets.")
    _check_domains(parameters)

    def declare(code: _Rule) -> Plugin:
        _check_call(code, "", "evidence", **parameters)
        return Plugin(kind, code, parameters)

    return declare


def _check_domains(parameters: dict[str, Any]) -> None:
    for name, domain in parameters.items():
        if not isinstance(domain, Domain):
            raise mistake(f"{name} must be an aosconf.Real, Integer or Choice, not {domain!r:.60}.")


def _asked(code: type, method: str, keyword: str) -> dict[str, Any]:
    return {keyword: None} if takes(getattr(code, method, None), keyword) else {}


def _check_call(code: Any, method: str, /, *arguments: str, **parameters: Domain) -> None:
    function = getattr(code, method, None) if method else code
    try:
        inspect.signature(None if function is object.__init__ else function).bind(  # type: ignore[arg-type]
            *arguments, **parameters
        )
    except (TypeError, ValueError):
        wanted = f"{method or name_of(code)}({', '.join([*arguments, *parameters])})"
        raise mistake(f"{name_of(code)} needs the signature {wanted}.", function) from None
