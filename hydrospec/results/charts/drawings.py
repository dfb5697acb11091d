"""Drawings of the well: a string in its hole, a programme's casing scheme, and the trajectory."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, sorted_distinct
from hydrospec.activities.pump.activity import Pumping
from hydrospec.results.case_record import CaseRecord
from hydrospec.results.display import Display
from hydrospec.results.overview import by_section
from hydrospec.scenario.inputs.well import Well
from hydrospec.views.charts import Area, Axis, Callout, Colour, Figure, Line, Points, Series, nth_colour

_MOST_NAMED = 6
"""A string with more components than this is coloured by their type."""


class _Drawing:
    """A section through the well. It takes SI values, and its axis across the page is hidden."""

    def __init__(self, show: Display, well: Well, widest: float) -> None:
        self.show = show
        self.half_width = 0.6 * widest
        self.data: list[Series] = []
        if well.water_depth is not None:
            self.box(2 * self.half_width, well.air_gap, well.seabed, "sky", 0.18)

    def _depths(self, *depths: Num) -> Array:
        return self.show.array(np.array(depths, dtype=float), "length")

    def box(self, diameter: Num, top: Num, bottom: Num, colour: Colour, opacity: float = 1, label: str = "") -> None:
        """A cylinder on the axis of the well. One that is labelled and solid has an edge, so that a short one shows."""
        edge = colour if label and opacity == 1 else None
        depths = self._depths(top, bottom)
        self.data.append(Area.between_x(label, -diameter / 2, diameter / 2, depths, colour, opacity, edge))

    def steel(self, diameter: Num, top: Num, bottom: Num) -> None:
        self._walls(diameter, top, bottom, "steel", 1.8)

    def rock(self, diameter: Num, top: Num, bottom: Num) -> None:
        self._walls(diameter, top, bottom, "rock", 1.0)

    def _walls(self, diameter: Num, top: Num, bottom: Num, colour: Colour, width: float) -> None:
        radius = float(diameter) / 2
        for x in (-radius, radius):
            self.data.append(Line("", [x, x], self._depths(top, bottom), colour, width=width))

    def shoe(self, diameter: Num, depth: Num) -> None:
        radius = float(diameter) / 2
        self.data.append(Points("", -radius, self._depths(depth), "steel", "shoe-left", 7))
        self.data.append(Points("", radius, self._depths(depth), "steel", "shoe-right", 7))

    def name(self, words: str, depth: Num) -> None:
        self.data.append(Callout(words, self._depths(depth)[0]))

    def figure(self, title: str, size: tuple[float, float]) -> Figure:
        across = Axis(low=-self.half_width, high=self.half_width, hidden=True)
        note = "Diameters are to one scale, and depth to another."
        return Figure(title, across, Axis.depth(self.show.units), self.data, size, note)


def schematic(case: CaseRecord) -> Figure:
    """The string of one case in its hole."""
    circuit = case.solution.circuit
    well = case.plan.case.well
    hole_depth = float(circuit.hole_depth)
    walls = []
    for wall in well.walls:
        if wall.top < min(float(wall.bottom), hole_depth):
            walls.append(wall._replace(bottom=min(float(wall.bottom), hole_depth)))
    drawing = _Drawing(case.show, well, max(float(wall.interval.od or wall.interval.bore) for wall in walls))

    shoes = {shoe.name for shoe in case.shoes if not shoe.liner_top}
    for interval, top, bottom in walls:
        drawing.box(interval.bore, top, bottom, "mud")
        if interval.type == "open-hole":
            drawing.rock(interval.bore, top, bottom)
        else:
            drawing.steel(interval.bore, top, bottom)
        if interval.name in shoes:
            drawing.shoe(interval.bore, bottom)
        if bottom - top > hole_depth / 25:
            drawing.name(interval.name, (top + bottom) / 2)

    colours: dict[str, Colour] = {}
    top = 0.0
    for part, bottom in zip(circuit.string, circuit.ends[:, 0], strict=True):
        label = part.name if len(circuit.string) <= _MOST_NAMED else part.type
        colour = colours.setdefault(label, nth_colour(len(colours)))
        drawing.box(part.od, top, bottom, colour, label=label)
        drawing.box(part.id or 0, top, bottom, "white", 0.55)
        top = bottom
    if case.plan.case.has_bit:
        radius = float(circuit.bit_diameter) / 2
        drawing.data.append(Line("bit", [-radius, radius], [case.bit_depth] * 2, "steel", width=3))
    return drawing.figure("String and hole", (4.8, 3.8))


class _CasingString(NamedTuple):
    """A casing, a liner or a riser, in SI."""

    name: str
    od: Num
    top: Num
    bottom: Num
    has_shoe: bool


def _casing_strings(drilled: Sequence[CaseRecord]) -> list[_CasingString]:
    """Those that each section is drilled through, and those that it sets."""
    strings = {}
    for case in drilled:
        for wall in case.plan.case.well.intervals:
            if wall.type != "open-hole":
                od = wall.od or wall.gauge
                strings[wall.name] = _CasingString(wall.name, od, wall.top or 0.0, wall.bottom, wall.type != "riser")
    for case in drilled:
        section = case.plan.section
        if section is None:
            continue
        for length in section.lengths:
            has_shoe = length is section.lengths[-1]
            strings[length.name] = _CasingString(length.name, length.pipe.od, length.top, length.bottom, has_shoe)
    return list(strings.values())


def casing_scheme(cases: Sequence[CaseRecord]) -> Figure:
    """Each section's hole and casing, with the cement that its job leaves."""
    show = cases[0].show
    drilled = [group[0] for group in by_section(cases)]
    wells = [case.plan.case.well for case in drilled]
    strings = _casing_strings(drilled)
    diameters = [string.od for string in strings] + [well.intervals[-1].gauge for well in wells]
    drawing = _Drawing(show, wells[-1], max(map(float, diameters)))

    for well in wells:
        for interval, top, bottom in well.walls:
            if interval.type == "open-hole":
                drawing.box(interval.gauge, top, bottom, "mud")
                drawing.rock(interval.gauge, top, bottom)

    # Each string hides the middle of the cement round it, so the outermost is drawn first.
    for string in sorted(strings, key=lambda string: -string.od):
        for case in cases:
            section = case.plan.section
            if section and case.activity == Pumping.name and section.lengths[0].name == string.name:
                _draw_cement(drawing, case, float(string.top))
        drawing.box(string.od, string.top, string.bottom, "white")
        drawing.steel(string.od, string.top, string.bottom)
        if string.has_shoe:
            drawing.shoe(string.od, string.bottom)
    for string in strings:
        drawing.name(f"{string.name}, {show.text(string.bottom, 'length')}", string.bottom)
    return drawing.figure("Casing scheme", (7.2, min(2.2 + 0.25 * len(strings), 4.5)))


def _draw_cement(drawing: _Drawing, job: CaseRecord, casing_top: float) -> None:
    """Any cement that rises above a liner is circulated out, and is not drawn."""
    pumping = Pumping.of(job.solution)
    for body in pumping.bodies(pumping.figures["duration"].value):
        if body.side != "annulus" or body.fluid not in pumping.job.cements:
            continue
        for wall in job.plan.case.well.walls:
            top = max(float(wall.top), body.top, casing_top)
            bottom = min(float(wall.bottom), body.bottom)
            if top < bottom:
                drawing.box(wall.interval.gauge, top, bottom, "grey", 0.55, "Cement")


def trajectory(case: CaseRecord) -> list[Figure]:
    """The well in section and in plan. Departure is along the track, so that a well that turns is drawn unrolled."""
    circuit = case.solution.circuit
    show = case.show
    if circuit.trajectory is None:
        return []
    shoes = [float(shoe.bottom) for shoe in circuit.well.shoes if shoe.bottom <= circuit.hole_depth]
    bit = np.atleast_1d(circuit.bit_depth)
    md = sorted_distinct(np.linspace(0, circuit.hole_depth, 200), *shoes, circuit.bit_depth)
    north, east, tvd = (show.array(values, "length") for values in circuit.trajectory.position(md))
    departure = np.cumsum(np.hypot(np.diff(north, prepend=north[0]), np.diff(east, prepend=east[0])))

    def track(x: Array, y: Array) -> list[Series]:
        data: list[Series] = [Line("", x, y)]
        if shoes:
            data.append(Points("Shoe", np.interp(shoes, md, x), np.interp(shoes, md, y), "steel", "square"))
        data.append(Points("Bit", np.interp(bit, md, x), np.interp(bit, md, y), "orange", size=6))
        return data

    along = Axis.of("Departure along the track", "length", show.units)
    down = Axis.depth(show.units, "True vertical depth")
    eastward = Axis.of("East", "length", show.units)
    northward = Axis.of("North", "length", show.units)
    return [
        Figure("Trajectory, in section", along, down, track(departure, tvd), same_scale=True),
        Figure("Trajectory, in plan", eastward, northward, track(east, north), same_scale=True),
    ]
