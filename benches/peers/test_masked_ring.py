"""Both sides of the benchmark must solve the same ring. Nothing is timed here."""

import numpy as np
from masked_ring import AGREEMENT, run_numpy, run_ringfield


def test_both_sides_give_the_same_singular_values():
    np.testing.assert_allclose(run_ringfield(301)[1], run_numpy(301)[1], rtol=AGREEMENT)
