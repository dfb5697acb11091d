"""Newton's method on a batch in which every point is solved as if it were alone."""

from collections.abc import Callable

import numpy as np

from hydrospec._common.arrays import Array

MAX_STEPS = 50
_LONGEST_STEP = 10.0


def newton(step: Callable[[Array], Array], start: Array, tolerance: float, *, coupled: bool = False) -> Array:
    """Add `step(x)` to x until it is under `tolerance`; the error left is of the order of its square.

    The unknowns are logarithms, so one limit on the length of a step suits them all. A point stops moving once it has
    converged, so neither its value nor what the last `step` saw of it depends on the others. One that fails, or meets
    a NaN, comes back as NaN. With `coupled`, the first axis holds the two unknowns of one point.
    """
    x = start
    change = step(x)
    for _ in range(MAX_STEPS):
        length = np.abs(change)
        if coupled:
            length = np.maximum(length[0], length[1])
        moving = length > tolerance
        if not np.count_nonzero(moving):
            return np.asarray(x + change)
        if (length > _LONGEST_STEP).any():
            change = change * (_LONGEST_STEP / np.maximum(length, _LONGEST_STEP))
        x = np.where(moving, x + change, x)
        change = step(x)
    return np.where(moving, np.nan, x + change)
