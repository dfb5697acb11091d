"""The ranges within which correlations hold, as data, so that a result can warn outside them."""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num


class Range(NamedTuple):
    """The values of one quantity that a correlation covers, in SI (angles in radians), ends included."""

    correlation: str
    quantity: str
    kind: str
    """A key of `hydrospec.units.KINDS`."""
    low: float
    high: float
    fraction: bool = False
    """Whether it is shown as a percentage."""

    def clip(self, values: Num) -> Array:
        """The nearest values inside, for a formula that misbehaves outside."""
        return np.asarray(np.minimum(np.maximum(values, self.low), self.high))

    def against(self, values: Num, used: Array | bool = True) -> "RangeCheck":
        """This range, with the values to check against it, and where the correlation is `used`."""
        return RangeCheck(self, values, used)


class RangeCheck(NamedTuple):
    """The values that a correlation was used at. Any that lie outside its range call for a warning."""

    range: Range
    values: Num
    used: Array | bool = True

    def only_where(self, used: Array) -> "RangeCheck":
        return self._replace(used=self.used & used)

    def outside(self) -> Array:
        """The values that were used outside the range, by more than rounding."""
        low = self.range.low - 1e-9 * abs(self.range.low)
        high = self.range.high + 1e-9 * abs(self.range.high)
        values, used = np.broadcast_arrays(self.values, self.used)
        return np.asarray(values[((values < low) | (values > high)) & used])
