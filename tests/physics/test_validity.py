import numpy as np
import pytest

from hydrospec.physics import annulus, cleaning, cuttings, density
from hydrospec.physics.validity import Range
from hydrospec.units import KINDS


@pytest.mark.parametrize("module", [annulus, cleaning, cuttings, density])
def test_every_range_can_be_shown_in_the_users_units(module):
    ranges = [value for value in vars(module).values() if isinstance(value, Range)]
    assert ranges
    assert all(limits.kind in KINDS and limits.low < limits.high for limits in ranges)


def test_only_values_that_are_used_and_truly_outside_stay_outside():
    limits = Range("a correlation", "a quantity", "number", 1.0, 2.0)
    check = limits.against(np.array([0.5, 1.5, 3, 4, 2 + 1e-15]), np.array([True, True, True, False, True]))
    assert list(check.outside()) == [0.5, 3]
