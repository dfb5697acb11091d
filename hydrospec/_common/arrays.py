"""The array types that every layer shares, and functions of tables.

A table has a row for each cell of the well, and a column for each operating point. If it is the same at every operating
point it has one column, which NumPy broadcasts.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

Num: TypeAlias = float | Array
"""One value, or one for each operating point. Everything broadcasts over (cell, operating point)."""

_FEW_PAIRS = 4000
"""Up to this many pairs of an edge and a value, comparing them all is quicker than a search in each column."""
_WIDE = 100
"""From this many columns, adding a table's rows one by one is quicker than NumPy's own running sum."""


@cache
def keep_heap() -> None:
    """Free one large block. glibc then keeps blocks up to that size, rather than fault each temporary in anew."""
    np.empty(3_000_000)


def or_default(value: Num | None, default: Num) -> Num:
    """`value` if it was given. `or` cannot do this for an array, or for zero."""
    if value is None:
        return default
    return value


def by_cell(value: Num) -> bool:
    """Whether it has a row for each cell, rather than being the same all along the well."""
    return isinstance(value, np.ndarray) and value.ndim == 2


def sorted_distinct(*arrays: ArrayLike) -> Array:
    """The distinct values of some arrays, from the least to the greatest.

    `np.unique` gives the same, but its first call imports masked arrays, which takes 10 ms.
    """
    values = np.sort(np.concatenate([np.ravel(array) for array in arrays]))
    is_new = np.ones(len(values), dtype=bool)
    is_new[1:] = values[1:] > values[:-1]
    return values[is_new]


def is_among(values: Array, known: Array) -> Array:
    """Whether each value is one of those that are known. It stands in for `np.isin`, for the same reason."""
    known = np.sort(known)
    return np.asarray(known.searchsorted(values, side="right") > known.searchsorted(values))


def stack(values: Sequence[Num]) -> Array:
    """A row for each value: one column wide, unless some value varies by operating point."""
    if np.ndarray not in map(type, values):
        return np.array(values, dtype=float)[:, None]
    width = np.broadcast_shapes((1,), *map(np.shape, values))[-1]
    rows = np.empty((len(values), width))
    for index, value in enumerate(values):
        rows[index] = value
    return rows


def join(*tables: Array) -> Array:
    """The rows of several tables, one column wide or all of one width."""
    width = max(table.shape[1] for table in tables)
    return np.concatenate([table if table.shape[1] == width else table.repeat(width, axis=1) for table in tables])


def running_sum(table: Array) -> Array:
    """The sum of the rows above each row, and then of them all. So it starts at zero, and has one row more."""
    sums = np.zeros((len(table) + 1, table.shape[1]))
    if table.shape[1] < _WIDE:
        table.cumsum(axis=0, out=sums[1:])
        return sums
    for row, values in enumerate(table):
        np.add(sums[row], values, out=sums[row + 1])
    return sums


def take_rows(table: Array, rows: Array) -> Array:
    """For each operating point, the table's values in that point's own `rows`. Either may be one column wide."""
    if rows.shape[1] == 1:
        return table.take(rows[:, 0], axis=0)
    if table.shape[1] == 1:
        return np.asarray(table[:, 0].take(rows))
    width = table.shape[1]
    return np.asarray(table.take(rows * width + np.arange(width)))


def interpolate(x: Num, xs: Sequence[Num], ys: Sequence[Num]) -> Array:
    """Piecewise linear, and level beyond the ends. Unlike `np.interp`, the knots may vary by operating point."""
    if not any(isinstance(value, np.ndarray) for value in (*xs, *ys)):
        return np.asarray(np.interp(x, np.array(xs), np.array(ys)))

    # Each stretch between two knots adds as much of its rise as `x` has passed.
    y = ys[0] + np.zeros_like(x)
    for (x0, x1), (y0, y1) in zip(pairwise(xs), pairwise(ys), strict=True):
        share_passed = np.clip((x - x0) / np.maximum(x1 - x0, 1e-12), 0, 1)
        y = y + (y1 - y0) * share_passed
    return np.asarray(y)


def count_less(edges: Array, values: Array) -> Array:
    """For each value, how many of the rising edges in its column are less than it. Either may be one column wide."""
    if edges.shape[1] == 1:
        return np.asarray(edges[:, 0].searchsorted(values))
    if len(edges) * len(values) <= _FEW_PAIRS:
        is_less = edges[:, None] < values
        return np.asarray(is_less.sum(axis=0, dtype=np.int16), dtype=int)

    values = np.broadcast_to(values, (len(values), edges.shape[1]))
    columns = []
    for edges_of_point, values_of_point in zip(edges.T, values.T, strict=True):
        columns.append(edges_of_point.searchsorted(values_of_point))
    return np.array(columns).T.copy()
