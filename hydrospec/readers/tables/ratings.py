"""The ratings that a BHA sheet gives its tools: a range of flow, and a temperature."""

import math

from hydrospec.errors import ScenarioError
from hydrospec.readers.layout import TableLayout
from hydrospec.readers.records import Row
from hydrospec.readers.tables.rows import read_rows

_BELIEVABLE = {"min_flow_rate": (1e-3, 0.3), "max_flow_rate": (1e-3, 0.3), "max_temperature": (330.0, 620.0)}
"""In SI, by the name of the column."""
_ZERO = {"min_flow_rate": 0.0, "max_flow_rate": 0.0, "max_temperature": 273.16}
"""The most that a cell of 0 comes to in SI, whatever its unit."""


def pass_over_doubtful_ratings(layout: TableLayout) -> None:
    """Leave these columns unread, unless they are plain or the user has named them.

    A sheet that was stored before they were read must still open. Like any unread column, they then draw a warning.
    """
    guessed = [name for name in _BELIEVABLE if name in layout.fields and name not in layout.source.columns]
    if guessed and (layout.source.version == "1" or not _are_plain(layout)):
        for name in guessed:
            del layout.fields[name]


def _are_plain(layout: TableLayout) -> bool:
    try:
        parts = read_rows(layout.copy())
    except ScenarioError:
        return False
    for part in parts:
        drop_blank_ratings(part)
        for name, (least, most) in _BELIEVABLE.items():
            if name in part.values and not least < part.number(name) < most:
                return False
        if float(part.values.get("min_flow_rate", 0.0)) > float(part.values.get("max_flow_rate", math.inf)):
            return False
    return True


def drop_blank_ratings(part: Row) -> None:
    """Reports fill these columns for every row, with a zero for a part that has no rating."""
    for name, zero in _ZERO.items():
        if name in part.values and part.number(name) <= zero:
            del part.values[name]
