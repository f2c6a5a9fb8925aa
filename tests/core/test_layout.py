import types
from typing import Annotated, Any

import numba
import numpy as np
import pytest
from numpy.typing import NDArray

from aosconf.core.native.layout import numba_type

SPELLINGS = {
    "installed": NDArray[np.uint16],
    "before numpy 2.5": np.ndarray[tuple[Any, ...], np.dtype[np.uint16]],
    "from numpy 2.5": types.GenericAlias(np.ndarray, (np.uint16,)),
}


@pytest.mark.parametrize("array", SPELLINGS.values(), ids=SPELLINGS)
def test_an_array_has_the_same_layout_however_numpy_spells_its_type(array):
    assert numba_type(Annotated[array, 2]) == numba.types.Array(numba.uint16, 2, "C")
