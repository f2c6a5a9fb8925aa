"""The travelling salesman, as a problem for `ga` and `memetic`. An instance lists x and y."""

import numba
import numpy as np

import aosconf


@numba.njit
def length(tour: np.ndarray, distances: np.ndarray) -> float:
    total = 0.0
    for i in range(tour.size):
        total += distances[tour[i - 1], tour[i]]
    return total


def load(instance: str) -> aosconf.Permutation:
    cities = np.loadtxt(instance)
    distances = np.linalg.norm(cities[:, None] - cities, axis=2)
    return aosconf.Permutation(length, len(cities), args=(distances,))
