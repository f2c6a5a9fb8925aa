import ConfigSpace as cs
import numpy as np

import aosconf
from aosconf.campaign.tuner.variation import Variation
from aosconf.space.configspace import values_of
from aosconf.space.targets import get_target


def test_neighbours_in_the_online_space_are_valid_configurations():
    space, schema = aosconf.space("de", "online"), get_target("de").schema
    variation = Variation(space, np.random.default_rng(1))
    vectors = variation.uniform(150)
    fallback = variation.fallback(vectors[:0])
    for _ in range(3):
        vectors = variation.mutate(variation.cross(vectors, vectors[::-1]), fallback)
        vectors = variation.mutate(variation.blend(vectors, vectors[:5]), fallback)
    for vector in vectors[variation.is_allowed(vectors)]:
        configuration = cs.Configuration(space, vector=vector)
        configuration.check_valid_configuration()
        assert schema.resolve(values_of(configuration))


def test_a_move_beyond_a_bound_is_reflected_and_does_not_stick_to_it():
    space = cs.ConfigurationSpace({"x": (0.0, 1.0)})
    at_the_bounds = np.repeat([[0.0], [1.0]], 200, axis=0)
    moved = Variation(space, np.random.default_rng(1)).mutate(at_the_bounds, np.zeros(1))
    assert ((moved > 0) & (moved < 1)).all()
    assert 0.02 < np.median(abs(moved - at_the_bounds)) < 0.1
