"""Which instance and seed each run gets. All of it follows from the campaign's seed."""

import hashlib

import numpy as np

_HALF = 2**30


def run_seed(seed: int, repeat: int, instance: int, is_test: bool = False) -> int:
    """A positive 31-bit seed. Training seeds are odd and test seeds even, so none is shared.

    The repeats of an instance step through all seeds of their parity, so they differ too.
    """
    digest = hashlib.sha256(f"{seed} {instance}".encode()).digest()
    first, stride = int.from_bytes(digest[:8]), int.from_bytes(digest[8:16]) | 1
    return 2 * ((first + repeat * stride) % _HALF) + (not is_test)


class Blocks:
    """The endless sequence of (instance, seed) pairs on which configurations are compared.

    It passes over the shuffled instances again and again, with new seeds each time.
    """

    def __init__(self, instances: int, seed: int) -> None:
        self.instances = instances
        self._seed = seed
        self._order = np.random.default_rng(seed).permutation(instances).tolist()

    def __getitem__(self, block: int) -> tuple[int, int]:
        repeat, position = divmod(block, self.instances)
        instance = self._order[position]
        return instance, run_seed(self._seed, repeat, instance)


def tuning_seed(seed: int, repeat: int, purpose: str = "") -> int:
    """The seed of one tuning. The first repeat of an arm has the campaign's own."""
    if repeat == 1 and not purpose:
        return seed
    return int.from_bytes(hashlib.sha256(f"{seed} {repeat} {purpose}".encode()).digest()[:4])
