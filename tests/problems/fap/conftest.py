import pytest

from tests.problems.fap.support import random_ctr, random_gsm


@pytest.fixture(
    params=[
        pytest.param((make, seed), marks=[pytest.mark.compiled] if seed else [])
        for make in (random_ctr, random_gsm)
        for seed in range(6)
    ]
)
def case(request, tmp_path):
    make, seed = request.param
    return make(tmp_path, seed)
