"""The ways of setting one knob, while all else stays as in a given configuration, its context."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from aosconf.algorithms.target import Target
from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.control.catalogue import STATIC, level_of
from aosconf.control.declaration import LEVELS, KnobSpec
from aosconf.control.mixture import with_shares
from aosconf.core.errors import InputError
from aosconf.core.parameters import Choice, Config, Integer, Real
from aosconf.space.configspace import nearest_configuration, space_of
from aosconf.space.narrowing import narrow, reachable

RANDOM, MIXTURE, SCHEDULE = "random", "mixture", "schedule"
Trace = Mapping[str, Sequence[float | None]]

_PROBES = 5  # of a numeric knob, evenly spaced from end to end
_DOMAIN = ("low", "high", "spacing", "options", "use_")  # what any controller of a knob ranges over


def control_of(config: Config, knob: str) -> str:
    return str(config.get(f"{knob}.control", STATIC))


def controlled_knobs(config: Config) -> list[str]:
    knobs = [name.removesuffix(".control") for name in config if name.endswith(".control")]
    return [knob for knob in knobs if control_of(config, knob) != STATIC]


def is_active(knob: str, context: Config) -> bool:
    return knob in context or f"{knob}.control" in context


def complexity(target: Target, config: Config) -> int:
    """0 if it is static, and more for each controller, the higher its level is."""
    return sum(LEVELS.index(level_of(k, control_of(config, k.name))) for k in target.knobs)


class Alternatives:
    """Of a knob, or of a parameter that no controller can drive."""

    def __init__(self, target: Target, knob: str) -> None:
        self.knob, self._target, self._schema = knob, target, target.schema
        self._parameter = target.schema[knob]
        self._spec: KnobSpec | None = next((k for k in target.knobs if k.name == knob), None)

    def levels(self, *known: Config) -> dict[str, str]:
        """The controllers that a tuner may try, the two baselines, and any of a `known` config."""
        if self._spec is None:
            return {}
        control = self._schema[f"{self.knob}.control"]
        assert isinstance(control, Choice)
        names = [*(control.tune or control.choices), MIXTURE, RANDOM]
        names += [control_of(config, self.knob) for config in known]
        return {name: level_of(self._spec, name) for name in names if name != STATIC}

    def fixed_at(self, context: Config, value: Any) -> Config:
        return self._schema.resolve(context, self._control(STATIC) | {self.knob: value})

    def as_in(self, context: Config, model: Config) -> Config:
        """The context with the knob set as in a model, and with what that makes active."""
        own = {name: value for name, value in model.items() if self._is_own(name)}
        config = self._schema.resolve(context, own)
        woken = {name: model[name] for name in config if name in model and name not in context}
        return self._schema.resolve(config, woken)

    def fixed_starts(self, context: Config, values: Iterable[Any]) -> list[Config]:
        """At these values, and then at each choice or at values all over the range."""
        parameter = self._parameter
        if isinstance(parameter, Choice):
            probes: list[Any] = list(parameter.tune or parameter.choices)
        else:
            assert isinstance(parameter, Real)
            probes = list(parameter.levels) or self._at(np.linspace(0, 1, _PROBES))
        settings = [{self.knob: value} for value in (*values, *probes) if value is not None]
        return list(self._valid(context, STATIC, settings))

    def controller_starts(
        self, context: Config, controller: str, value: Any, traces: Sequence[Trace]
    ) -> list[Config]:
        """Its defaults, and settings near the best fixed `value` or like the `traces`."""
        knob, spec = self.knob, self._spec
        assert spec
        settings: list[Config] = [{}]
        if controller == SCHEDULE:
            near = self._at(self._share_of(value) + np.array([-0.25, 0.25]))
            ends = [pair for ends in (near, spec.bounds) for pair in (ends, ends[::-1])]
            settings = [{f"{knob}.start": start, f"{knob}.end": end} for start, end in ends]
        elif controller == MIXTURE and spec.choices:
            leaning = dict.fromkeys(spec.choices, 0.25 / len(spec.choices)) | {value: 1.0}
            seen = self._shares_in(traces)
            settings = [with_shares(spec, shares) for shares in (leaning, seen) if shares]
        elif controller == MIXTURE:
            settings = [{f"{knob}.location": self._at([self._share_of(value)])[0]}]
        starts = list(self._valid(context, controller, settings))
        if starts and f"{knob}.initial" in starts[0] and not spec.choices:
            initial = {f"{knob}.initial": self._at([self._share_of(value)])[0]}
            starts += self._valid(context, controller, [initial])
        return starts

    def typical_value(self, traces: Sequence[Trace]) -> Any:
        """Where a controller spent its time: the commonest choice, or the mean on the knob's scale.

        None if the traces do not show the knob.
        """
        parameter = self._parameter
        if isinstance(parameter, Choice):
            shares = self._shares_in(traces)
            return max(shares, key=shares.__getitem__, default=None)
        assert isinstance(parameter, Real)
        if (mean := _time_average(traces, self.knob, parameter.log)) is None:
            return None
        mean = min(max(mean, parameter.valid[0]), parameter.valid[1])
        return round(mean) if isinstance(parameter, Integer) else float(f"{mean:.6g}")

    def space(self, start: Config) -> ArmSpace | None:
        """What may be tuned from a start, if anything: the knob's own parameters."""
        control = control_of(start, self.knob)
        if control == STATIC and not (isinstance(self._parameter, Real) and self._parameter.tune):
            return None  # the starts have every value
        fix = self._control(control)
        fix |= {n: v for n, v in start.items() if not (self._is_own(n) or self._stays(n, v))}
        kept = reachable(self._target, fix)
        dimensions, _ = narrow(self._target, "full", {n: v for n, v in fix.items() if n in kept})
        free = {n: d for n, d in dimensions.items() if len(d.values) != 1 or () not in d.condition}
        if not free:
            return None
        space = space_of(f"{self.knob}-{control}", free)
        held = {name: d.values[0] for name, d in dimensions.items() if name not in free}
        untuned = {
            name: value
            for name, value in start.items()
            if name not in dimensions and self._schema[name].is_active(held)
        }
        return ArmSpace(space, [nearest_configuration(space, start)], untuned | held)

    def _valid(self, context: Config, control: str, settings: list[Config]) -> Iterator[Config]:
        """The context with each setting that it allows. The controller has its own defaults."""
        for setting in settings:
            with suppress(InputError):
                if control == STATIC:
                    yield self.fixed_at(context, setting[self.knob])
                    continue
                others = {n: v for n, v in context.items() if not self._is_own(n)}
                others |= self._control(control)
                active = self._schema.resolve(context, self._control(control))
                domain = tuple(f"{self.knob}.{name}" for name in _DOMAIN)
                others |= {n: v for n, v in context.items() if n.startswith(domain)}
                yield self._schema.resolve({n: others[n] for n in others if n in active}, setting)

    def _at(self, shares: Iterable[float]) -> list[Any]:
        """The values at these shares of the knob's range."""
        parameter = self._parameter
        assert isinstance(parameter, Real)
        low, high = parameter.tune or parameter.valid
        within = np.clip(list(shares), 0, 1)
        values = low * (high / low) ** within if parameter.log else low + (high - low) * within
        tidy = [min(max(float(f"{value:.6g}"), low), high) for value in values]
        return list(map(round, tidy)) if isinstance(parameter, Integer) else tidy

    def _share_of(self, value: float) -> float:
        parameter = self._parameter
        assert isinstance(parameter, Real)
        points = np.array([value, *(parameter.tune or parameter.valid)], float)
        at, low, high = np.log(points) if parameter.log else points
        return float((at - low) / (high - low or 1))

    def _shares_in(self, traces: Sequence[Trace]) -> dict[str, float]:
        assert isinstance(self._parameter, Choice)
        shares = {c: _time_average(traces, f"{self.knob}={c}") for c in self._parameter.choices}
        return {choice: share for choice, share in shares.items() if share is not None}

    def _control(self, control: str) -> Config:
        return {f"{self.knob}.control": control} if self._spec else {}

    def _is_own(self, name: str) -> bool:
        return name == self.knob or name.startswith(f"{self.knob}.")

    def _stays(self, name: str, value: object) -> bool:
        """Whether a parameter has this value without being held, since no tuner moves it."""
        parameter = self._schema[name]
        return isinstance(parameter, Real) and not parameter.tune and value == parameter.default


def _time_average(traces: Sequence[Trace], column: str, is_log: bool = False) -> float | None:
    """A row of a trace holds a mean over the evaluations since the row before."""
    means = []
    for trace in traces:
        values = np.array(trace.get(column, ()), float)
        if (known := np.isfinite(values)).any():
            spans = np.diff(np.array(trace["evaluations"], float), prepend=0)[known] + 1e-9
            means.append(
                np.average(np.log(values[known]) if is_log else values[known], None, spans)
            )
    return float((np.exp if is_log else float)(np.mean(means))) if means else None
