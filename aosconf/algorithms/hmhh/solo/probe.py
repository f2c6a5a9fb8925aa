"""The first evaluations of an opening: its first point, and a test of separability.

If f is a sum of functions of one variable each, then f(a) + f(b) stays the same when a and b
exchange any of their coordinates (Munetomo and Goldberg 1999). Exchange k takes the coordinates
whose index has bit k set, so that some exchange parts any two variables.
"""

import numpy as np

from aosconf.algorithms.de.population import scatter
from aosconf.algorithms.hmhh.solo.requests import Request, Solo, new_request
from aosconf.algorithms.hmhh.stage import Shared
from aosconf.core.jit import kernel
from aosconf.core.struct import bind

_TOLERANCE = 1e-9  # of the costs' span
_ROUNDING = 1e-14  # of their size


class Probe(Solo):
    def __init__(self, shared: Shared, is_central: bool, tests_separability: bool) -> None:
        lower, upper = shared.problem.lower, shared.problem.upper
        pairs = 1 + (lower.size - 1).bit_length() if tests_separability else 0
        request = new_request(1 + 2 * pairs, lower.size)
        points, request.size = request.points, request.costs.size
        scatter(points[:3], lower, upper, shared.rng)
        if is_central:
            points[0] = lower + (upper - lower) / 2
        for k in range(pairs - 1):
            is_exchanged = np.arange(lower.size) >> k & 1
            points[3 + 2 * k : 5 + 2 * k] = np.where(is_exchanged, points[2:0:-1], points[1:3])
        self._costs = request.costs[1:]
        super().__init__(shared, request, bind(_finish, request))

    @property
    def is_separable(self) -> bool:
        costs = self._costs
        if not costs.size or not np.all(abs(costs) < 1e300):
            return False
        sums = costs[::2] + costs[1::2]
        return bool(np.ptp(sums) <= _TOLERANCE * np.ptp(costs) + _ROUNDING * abs(costs).max())


@kernel
def _finish(request: Request) -> int:
    return 0
