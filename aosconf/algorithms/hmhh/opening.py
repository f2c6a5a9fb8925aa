"""The opening of a run: searches from a single point, before the first population."""

from collections.abc import Iterator
from dataclasses import replace

from aosconf.algorithms.de.variants import FIRST_POINT
from aosconf.algorithms.hmhh.solo import coordinates, quasi_newton
from aosconf.algorithms.hmhh.solo.coordinates import COORDINATE_SEARCH, CoordinateSearch
from aosconf.algorithms.hmhh.solo.probe import Probe
from aosconf.algorithms.hmhh.solo.quasi_newton import QUASI_NEWTON, QuasiNewton
from aosconf.algorithms.hmhh.stage import Shared, Stage
from aosconf.core.parameters import Config

_FIRST_POINT = replace(
    FIRST_POINT,
    condition=(((COORDINATE_SEARCH.name, ("separable",)),), ((QUASI_NEWTON.name, ("bfgs",)),)),
)
PARAMETERS = (*coordinates.PARAMETERS, *quasi_newton.PARAMETERS, _FIRST_POINT)


def has_opening(config: Config) -> bool:
    return _FIRST_POINT.is_active(config)


def opening(shared: Shared) -> Iterator[Stage]:
    """Its stages, each of which begins at the best point so far."""
    config, best_point = shared.config, shared.tracker.best_point
    if not has_opening(config):
        return
    # Both are built first, so that their kernels are loaded before the clock starts.
    along_axes = CoordinateSearch(shared) if config[COORDINATE_SEARCH.name] != "off" else None
    descent = QuasiNewton(shared) if config[QUASI_NEWTON.name] != "off" else None
    yield (probe := Probe(shared, config[FIRST_POINT.name] == "centre", along_axes is not None))
    if along_axes and probe.is_separable:
        along_axes.begin(best_point)
        yield along_axes
    if descent:
        descent.begin(best_point)
        yield descent
