"""The figures and lists in a trip's result: by section, by speed, by depth of the bit, and along the well."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, is_among, or_default, sorted_distinct
from hydrospec._common.containers import Listing
from hydrospec.activities.states import States
from hydrospec.activities.trip.activity import Tripping
from hydrospec.activities.trip.hanging import WAYS, Hanging, stand_length
from hydrospec.physics.constants import G
from hydrospec.physics.surge import gel_gradient
from hydrospec.results.display import Display
from hydrospec.results.sections import section_cells
from hydrospec.scenario.inputs.faults import TightHole
from hydrospec.solver.circuit import Circuit, only
from hydrospec.solver.solution import Solution
from hydrospec.solver.window import collapse_density, fracture_density, pore_density
from hydrospec.studies.trip import shapes
from hydrospec.studies.trip.speeds import SafeSpeeds

SAME_DEPTH = 0.01
"""Depths closer than this, in m, count as one."""
_EVEN_ROWS = 24
"""The table by depth has this many even steps."""
_PROFILE_STEPS = 40
_PASCAL_DECIMALS = 4
"""A pressure is rounded to this many decimals, so that what is left by the noise of arithmetic shows as 0."""


class PressureChange(NamedTuple):
    """The fields of `shapes.AtBit`, in SI."""

    pressure: Array
    emw: Array
    bottom_emw: Array


def change_at_bit(hanging: Hanging, sign: int, loss: Array) -> PressureChange:
    """What the losses of a moving string do at the bit and at the bottom. `sign` is 1 for a surge and −1 for a swab."""
    circuit = hanging.circuit
    column = hanging.column(loss)
    pressure = only(loss, circuit.in_string).sum(axis=0).round(_PASCAL_DECIMALS)
    return PressureChange(
        pressure=sign * pressure,
        emw=column.equivalent(circuit.bit_depth)[0],
        bottom_emw=column.equivalent(circuit.hole_depth)[0],
    )


def one_stand(hanging: Hanging, speed: float, show: Display, *, with_history: bool) -> shapes.StandTransient:
    """The peaks of pressure as one stand is run in."""
    peaks = hanging.peaks(speed)
    history = Listing[shapes.StandPoint]()
    if speed and with_history:
        trace = hanging.history(speed)
        history = show.listing(
            shapes.StandPoint, time=trace.time, speed=trace.speed, pressure=trace.bit, bottom_pressure=trace.bottom
        )
    return show.fields(
        shapes.StandTransient,
        surge=show.fields(shapes.AtBit, **change_at_bit(hanging, 1, peaks.greatest)._asdict()),
        swab=show.fields(shapes.AtBit, **change_at_bit(hanging, -1, peaks.least)._asdict()),
        ramp_time=hanging.case.operation.ramp_time,
        stand_length=stand_length(hanging.case, hanging.case.bit_depth),
        history=history,
    )


def by_section(hanging: Hanging, speed: Num, show: Display) -> Listing[shapes.TripSection]:
    velocity = hanging.velocity(speed, hanging.is_open)
    loss = hanging.steady(speed, hanging.is_open)
    rows = Listing[shapes.TripSection]()
    for name, cells in section_cells(hanging.circuit, "annulus"):
        rows.append(show.fields(shapes.TripSection, name=name, velocity=velocity[cells[0]], loss=loss[cells].sum()))
    return rows


def by_speed(hanging: Hanging, speeds: Array, show: Display) -> Listing[shapes.BySpeed]:
    rows = show.listing(shapes.BySpeed, speed=speeds)
    _add_steady_changes(rows, hanging, speeds, show)
    return rows


def by_depth(
    activity: Tripping,
    listed: Array,
    max_speeds: Mapping[str, SafeSpeeds | None],
    safe_speeds: Mapping[str, SafeSpeeds | None],
    show: Display,
) -> Listing[shapes.ByDepth]:
    """A row for each listed depth, and for any other that limits the speed of the whole trip as it is written."""
    depths = listed
    for speeds in max_speeds.values():
        if speeds is None:
            continue
        slowest_listed = speeds.speed[is_among(speeds.depth, np.asarray(listed))].min()
        if speeds.speed.min() < 0.999 * slowest_listed:
            depths = sorted_distinct(depths, speeds.depth[speeds.speed.argmin()])

    rows = show.listing(shapes.ByDepth, bit_depth=depths)
    _add_steady_changes(rows, Hanging(activity.start, depths), activity.speed, show)
    for row, depth in zip(rows, depths, strict=True):
        for way in WAYS:
            row[f"max_{way}_speed"], row[f"{way}_limited_by"] = _speed_at(max_speeds[way], depth, show)
            row[f"safe_{way}_speed"], row[f"safe_{way}_limited_by"] = _speed_at(safe_speeds[way], depth, show)
    return rows


def _speed_at(speeds: SafeSpeeds | None, depth: float, show: Display) -> tuple[float | None, str | None]:
    """The speed at the nearest depth that was searched, and what limits it."""
    if speeds is None:
        return None, None
    row = speeds.at(depth)
    return show(speeds.speed[row], "velocity"), speeds.limited_by[row]


def _add_steady_changes(
    rows: Listing[shapes.BySpeed] | Listing[shapes.ByDepth], hanging: Hanging, speed: Num, show: Display
) -> None:
    """Give each row its steady figures, for a closed and for an open string."""
    for string, open_ended in (("closed", False), ("open", True)):
        surge_loss = hanging.steady(speed, open_ended)
        swab_loss = -surge_loss  # With the pumps off, pulling out mirrors running in.
        if hanging.pumping:
            swab_loss = hanging.steady(-speed, open_ended)
        surge = change_at_bit(hanging, 1, surge_loss)
        swab = change_at_bit(hanging, -1, swab_loss)
        changes = show.listing(
            shapes.SteadyChange,
            pressure=surge.pressure,
            surge_emw=surge.emw,
            swab_emw=swab.emw,
            bottom_surge_emw=surge.bottom_emw,
            bottom_swab_emw=swab.bottom_emw,
        )
        for row, change in zip(rows, changes, strict=True):
            row[string] = change


def listed_depths(still: Solution) -> Array:
    """The depths of the bit for the table by depth, which has fewer than the search for a safe speed.

    They are even steps, and the depths at which a notable part of the string passes a notable place in the hole.
    """
    bit_depth = float(still.circuit.bit_depth)
    even = np.linspace(0, bit_depth, _EVEN_ROWS + 1)[1:-1]
    passings = np.add.outer(_notable_places(still), _notable_heights(still.circuit))
    depths = np.round([*even, *passings[passings > SAME_DEPTH]], 5)
    return np.append(sorted_distinct(depths[depths < bit_depth - SAME_DEPTH]), bit_depth)


def _notable_places(still: Solution) -> Array:
    """The depths at which the hole changes, or is weakest."""
    places = [interval.bottom for interval in still.circuit.well.intervals]
    places += [least.md[0] for least in still.margins.values()]
    for fault in still.circuit.faults(TightHole):
        places += [or_default(fault.top, 0.0), or_default(fault.bottom, 0.0)]
    return np.array(places)


def _notable_heights(circuit: Circuit) -> Array:
    """How far above the bit these are: the bit, the top of the assembly, and the ends of the two widest components."""
    assembly = sum(part.length for part in circuit.string if not isinstance(part.length, str))
    bottoms = float(circuit.bit_depth) - circuit.ends[:, 0]
    heights = [0.0, assembly]
    widest_first = np.array([-part.widest for part in circuit.string]).argsort(kind="stable")
    for index in widest_first[:2]:
        heights.append(bottoms[index])
        if index > 0:  # Its top is the bottom of the component above.
            heights.append(bottoms[index - 1])
    return np.array(heights)


def profile(states: States, still: Solution, listed: Array, show: Display) -> Listing[shapes.TripEnvelope]:
    """The highest and lowest pressure along the well: at even steps, and where the open hole is weakest."""
    circuit = still.circuit
    weakest = []
    for least, *_ in states.margins.values():
        if np.isfinite(least.margin).any():
            weakest.append(least.md[least.margin.argmin()])
    even = np.linspace(0, float(circuit.hole_depth), _PROFILE_STEPS + 1)[1:]
    md = sorted_distinct([*even, *listed, *np.round(weakest, 5)])

    swab, surge = states.envelope(md)
    tvd = circuit.tvd_at(md)
    return show.listing(
        shapes.TripEnvelope,
        md=md,
        surge=surge,
        swab=swab,
        esd=still.static_column.equivalent(md[:, None]),
        pore=_in_open_hole(pore_density(circuit.well, tvd), circuit, md),
        fracture=_in_open_hole(fracture_density(circuit.well, tvd), circuit, md),
        collapse=_in_open_hole(collapse_density(circuit.well, tvd), circuit, md),
    )


def _in_open_hole(curve: Array, circuit: Circuit, md: Array) -> Num:
    """The curve's equivalent density at these depths, and NaN behind casing."""
    exposed = np.zeros(len(md), dtype=bool)
    for wall in circuit.well.walls:
        if wall.interval.type == "open-hole":
            exposed |= (md > wall.top - SAME_DEPTH) & (md < wall.bottom + SAME_DEPTH)
    return np.where(exposed, curve, np.nan)


def gel_break(still: Solution, show: Display) -> shapes.GelBreak | None:
    """The pressure to break circulation, if the mud gives its gel strength."""
    circuit = still.circuit
    gel = still.contents.muds[0].mud.gel
    if gel is None:
        return None
    string = only(gel_gradient(gel, circuit.bore, 0.0) * circuit.length, circuit.in_string).sum()
    annulus = only(gel_gradient(gel, circuit.hole, circuit.od) * circuit.length, circuit.annulus).sum()
    emw = (still.static_column.at(circuit.bit_depth)[0] + annulus) / (G * circuit.bit_tvd)
    return show.fields(shapes.GelBreak, string=string, annulus=annulus, pressure=string + annulus, emw=emw)
