"""What passes between any tuner and its caller."""

from dataclasses import dataclass

from ConfigSpace import Configuration


@dataclass(frozen=True)
class Request:
    config_id: int  # from 1; the starts come first
    configuration: Configuration
    instance: int
    seed: int
    bound: float | None = None  # the time at which the run may be stopped as capped


@dataclass(frozen=True)
class Incumbent:
    config_id: int
    configuration: Configuration
