"""How irace, with its default settings, divides a budget among its iterations."""

import math

_RUNS_IN_FIRST_RACE = 6  # that irace allows for each configuration
_LARGEST_RACE = 1024


def usual_iterations(tuned_parameters: int) -> int:
    """It is also the number of configurations that survive a race."""
    return int(2 + math.log2(tuned_parameters))


def least_trials(iterations: int) -> int:
    """irace's computeMinimumBudget, for these iterations and as many survivors."""
    return (iterations + 1) * iterations * (5 + iterations + (iterations > 5))


def first_race_size(trials: int, iterations: int) -> int:
    """irace's computeNbConfigurations, for the first iteration."""
    return min(trials // iterations // _RUNS_IN_FIRST_RACE, _LARGEST_RACE)
