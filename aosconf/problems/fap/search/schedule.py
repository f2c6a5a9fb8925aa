"""How long and how hot each run of the annealer is. Every run cools in a straight line.

Most runs are short, and begin at a random temperature. A few are *deep*: much longer.
"""

import math

from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, uniform
from aosconf.core.struct import Struct
from aosconf.problems.discrete import Turn

_STEADY, _GROWING, _MEASURED, _MELTING = range(4)
_QUENCH = 2  # final sweeps at temperature 0
_BACKOFF = 1.5  # how much longer the next steady deep run waits, after one that set no record
# Growing deep runs come after 125 runs, 250, 500 and so on.
_FIRST_DEEP = 125
_FULL_DEPTH = 1000  # the run at which they are `deep` times as long as a short one
# The ratings of a real network span decades, so that most channels cost far more than the scale
# assumes. K and siemens1 freeze at about this many times its temperature.
_GROWING_HEAT = 4
# Under a budget in seconds, the last of them takes the time between these two shares of it.
_LAST_BEGINS, _LAST_ENDS = 0.125, 0.97
_ENDLESS = 2**62
# A measured deep run has this share of all the sweeps before it, and those of a few short runs
# at least. It begins a little above the temperature at which the earlier ones froze.
_LENGTH, _SHORTEST, _OVERHEAT = 0.25, 4, 1.3
_FIRST_FREEZING = 4  # over the scale, until one has been measured
_TRAILING = 1 / 3  # of their share, while the best plan is from a short run


class Schedule(Struct):
    rng: Rng
    kind: int
    sweeps: int
    heat: float
    deep: int = 1
    gap: float = 0.0  # the runs from one deep run to the next
    runs: int = 0
    waited: int = 0  # runs since the last deep one
    # Of measured deep runs.
    share: float = 0.0  # of the sweeps
    swept: int = 0  # by all runs
    credit: float = 0.0  # the sweeps that are owed to them
    deep_leads: bool = True  # whether the best plan is from one of them
    # The run in progress.
    left: int = 0  # sweeps
    temperature: float = 0.0
    cooling: float = 0.0  # for each sweep, or if it is timed for the whole of the budget
    is_deep: bool = False
    is_timed: bool = False
    is_gauged: bool = False  # whether it measures the freezing temperature


def steady(rng: Rng, sweeps: int, heat: float, deep: int) -> Schedule:
    """Deep runs of one length, which grow rarer while they set no record."""
    return Schedule(rng=rng, kind=_STEADY, sweeps=sweeps, heat=heat, deep=deep, gap=deep)


def growing(rng: Rng, sweeps: int, heat: float, deep: int) -> Schedule:
    """Deep runs that melt the plan, each twice as long as the last, until one ends the budget."""
    return Schedule(rng=rng, kind=_GROWING, sweeps=sweeps, heat=heat, deep=deep, gap=_FIRST_DEEP)


def measured(rng: Rng, sweeps: int, heat: float, share: float) -> Schedule:
    """Many deep runs, ever longer, each from just above the temperature at which plans freeze."""
    return Schedule(rng=rng, kind=_MEASURED, sweeps=sweeps, heat=heat, share=share)


def melting(rng: Rng, sweeps: int, heat: float) -> Schedule:
    """Every run begins at the highest temperature."""
    return Schedule(rng=rng, kind=_MELTING, sweeps=sweeps, heat=heat)


@kernel
def begin_run(s: Schedule, scale: float, freezing: float, turn: Turn) -> None:
    """`scale` is the temperature for a heat of 1. It and `freezing` are 0 until they are known."""
    hottest = s.heat * scale
    short_heat = hottest * uniform(s.rng)
    _cool(s, s.sweeps, hottest if s.kind == _MELTING else short_heat, 0.0)
    s.runs += 1
    s.waited += 1
    s.is_deep = False
    if s.kind == _MEASURED:
        _deepen_measured(s, freezing or _FIRST_FREEZING * scale, turn)
    elif s.kind == _GROWING and s.deep > 1:
        _deepen_growing(s, _GROWING_HEAT * hottest, turn)
    elif s.kind == _STEADY and s.deep > 1 and s.waited >= s.gap:
        s.waited, s.is_deep = 0, True
        _cool(s, s.sweeps * s.deep, hottest, hottest / 2)


@kernel
def _deepen_measured(s: Schedule, freezing: float, turn: Turn) -> None:
    """Short runs earn the sweeps that deep runs spend. A deep run ends before the time does."""
    length = min(_LENGTH, _LAST_ENDS / turn.clock - 1) if turn.clock else _LENGTH
    sweeps = int(length * s.swept)
    s.is_deep = s.is_gauged = s.credit > 0 and freezing > 0 and sweeps >= _SHORTEST * s.sweeps
    if s.is_gauged:
        _cool(s, sweeps, _OVERHEAT * freezing, 0.0)
        s.credit -= s.left
    else:
        share = s.share if s.deep_leads else _TRAILING * s.share
        s.credit += s.left * share / (1 - share)
    s.swept += s.left


@kernel
def _deepen_growing(s: Schedule, top: float, turn: Turn) -> None:
    if turn.progress >= _LAST_BEGINS and 0 < turn.clock < _LAST_ENDS:
        s.is_deep, s.is_timed, s.left = True, True, _ENDLESS
        s.cooling = top / (_LAST_ENDS - turn.clock)
    elif _is_due_to_grow(s, turn):
        s.is_deep, s.waited, s.gap = True, 0, s.runs
        _cool(s, math.ceil(s.sweeps * s.deep * (s.runs / _FULL_DEPTH)), top, 0.0)


@kernel
def _is_due_to_grow(s: Schedule, turn: Turn) -> bool:
    """A deep run after which the budget has no room for the next waits for the last evaluation."""
    has_room = turn.left >= s.runs or turn.left == 0
    return s.waited >= s.gap and has_room and turn.clock < _LAST_ENDS


@kernel
def _cool(s: Schedule, sweeps: int, hot: float, cold: float) -> None:
    s.left, s.temperature, s.cooling = sweeps + _QUENCH, hot, (hot - cold) / sweeps


@kernel
def next_temperature(s: Schedule, turn: Turn) -> float:
    """That of the next sweep. The run is over if this leaves none."""
    if s.is_timed:
        if turn.clock < _LAST_ENDS:
            return s.cooling * (_LAST_ENDS - turn.clock)
        s.is_timed, s.left = False, _QUENCH
    temperature = s.temperature if s.left > _QUENCH else 0.0
    s.temperature -= s.cooling
    s.left -= 1
    return temperature


@kernel
def end_run(s: Schedule, is_record: bool) -> None:
    if is_record:
        s.deep_leads = s.is_gauged
    if s.kind == _STEADY and s.waited == 0:
        s.gap = s.deep if is_record else s.gap * _BACKOFF
