"""How many trials a tuning needs."""

from ConfigSpace import ConfigurationSpace


def fewest_trials(space: ConfigurationSpace, instances: int) -> int:
    """With fewer, the winner owes much to luck."""
    return 10 * len(space) + 5 * min(instances, 50)
