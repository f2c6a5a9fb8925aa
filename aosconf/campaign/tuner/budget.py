"""How many trials a tuning needs."""

from ConfigSpace import ConfigurationSpace

_PER_PARAMETER = 10
_PER_INSTANCE = 5
_MOST_INSTANCES = 50  # a sample of as many speaks for any number


def fewest_trials(space: ConfigurationSpace, instances: int) -> int:
    """A rule of thumb. With fewer trials, the winner is often a start, or owes much to luck.

    Each parameter needs a few challengers, and each instance a few runs. A conditional parameter
    counts as a quarter, since most of them are inactive in any one configuration.
    """
    parameters = sum(
        0.25 if space.parent_conditions_of[name] else 1
        for name, parameter in space.items()
        if parameter.size > 1
    )
    return round(_PER_PARAMETER * parameters) + _PER_INSTANCE * min(instances, _MOST_INSTANCES)
