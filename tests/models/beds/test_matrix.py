import numpy as np
import pytest

from models.beds.matrix import OSAKA_NEXT_GENERATION, spectral_radius


def test_osakas_matrix_has_the_published_reproduction_number():
    scaled = np.multiply.outer([1, 0.5, 0], OSAKA_NEXT_GENERATION)
    assert spectral_radius(scaled) == pytest.approx([1.398, 0.699, 0], abs=5e-4)
