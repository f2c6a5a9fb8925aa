import numpy as np
from pytest import approx

from aosconf import Controller


def test_all_offspring_inherit_from_the_one_that_gained_most():
    controller = Controller("self_adaptive", bounds=(0, 100), tau=0.02, batch=1, seed=1)
    values = controller.propose(3)
    controller.observe([5, 9, 5], [4, 6, 7])
    assert controller.propose(10_000).mean() == approx(values[1], abs=0.1)


def test_nothing_is_inherited_without_a_gain():
    controller = Controller("self_adaptive", bounds=(0, 100), tau=0.02, initial=30, seed=1)
    controller.propose(20)
    controller.observe(5, [5, 6] * 10)
    values = controller.propose(10_000)
    assert (values.mean(), values.std()) == approx((30, 2), abs=0.1)


def test_each_position_may_keep_its_own():
    controller = Controller(
        "self_adaptive", choices=range(50), inheritance="position", tau=0, seed=1
    )
    first = controller.propose(4)
    controller.observe(1, [0, 1, 0, 2])
    assert (controller.propose(4) == first).tolist() == [True, False, True, False]


def test_on_a_log_scale_the_mutation_is_log_normal():
    controller = Controller(
        "self_adaptive", bounds=(1e-8, 100), log=True, initial=0.01, tau=0.05, seed=1
    )
    exponents = np.log10(controller.propose(10_000))
    assert (exponents.mean(), exponents.std()) == approx((-2, 0.5), abs=0.02)
