import numpy as np
import pytest

from pgui.synthesis.golay import golay_pair


@pytest.mark.parametrize(
    "shape", [(2, 1), (1, 8), (3, 1), (5, 1), (20, 1), (8, 8), (16, 16), (6, 6), (3, 4), (10, 12)]
)
def test_the_powers_of_a_pair_add_up_to_a_constant(shape):
    pair = golay_pair(*shape)
    total = sum(np.abs(np.fft.fft2(half, (64, 64))) ** 2 for half in pair)
    assert all(half.shape == shape and np.allclose(abs(half), 1) for half in pair)
    assert total == pytest.approx(2 * np.prod(shape))


@pytest.mark.parametrize("shape", [(7, 1), (7, 8), (3, 3)])
def test_some_shapes_have_no_pair(shape):
    assert golay_pair(*shape) is None
