"""The pressure window, with the pressures that each operation puts on the open hole."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from hydrospec._common.arrays import Array, sorted_distinct
from hydrospec.activities.base import Activity, Curve
from hydrospec.activities.catalogue import planned
from hydrospec.activities.drill import Drilling
from hydrospec.activities.states import Envelope
from hydrospec.results.case_record import CaseRecord
from hydrospec.results.limit_table import loads_up
from hydrospec.results.overview import by_section, is_programme
from hydrospec.views.charts import TALL, Area, Axis, Callout, Colour, Figure, Line, Points, Rule, Series, Style

_ENVELOPE_DEPTHS = 50
"""The extremes of an operation change smoothly with depth, and are worked out at this many depths of a section."""
_LEAST_DEPARTURE = 1.0
"""An operation that stays within this much of the static mud, in kg/m3, has no line of its own."""
_MOST_OVERLAP = 100.0
"""Cases are taken for successive sections of one well if their open holes overlap by no more than this, in m."""


class _Extreme(NamedTuple):
    """The highest or the lowest equivalent density of one operation, at each depth of an open hole."""

    curve: Curve | None
    is_highest: bool
    density: Array


def has_window(case: CaseRecord) -> bool:
    """Whether the case has open hole, and a pressure curve to compare it with."""
    well = case.plan.case.well
    return well.has_curves and bool(case.solution.window.exposed.any())


def _envelope_depths(drilling: CaseRecord) -> Array:
    window = drilling.solution.window
    open_depths = np.sort(window.md[window.exposed[:, 0], 0])
    chosen = np.linspace(0, len(open_depths) - 1, _ENVELOPE_DEPTHS).round().astype(int)
    return sorted_distinct(open_depths[chosen])


def envelopes(case: CaseRecord, drilling: CaseRecord) -> dict[type[Activity], Envelope]:
    """Of each activity of a case, along the open hole of its section's first case. The activities keep them."""
    depths = _envelope_depths(drilling)
    found = {}
    for kind in planned(case.plan.case):
        has_no_forecast = kind is Drilling and loads_up(drilling.solution)
        if kind not in case.limit_table.obstacles and not has_no_forecast:
            found[kind] = case.limit_table.envelope(kind, depths)
    return found


class HolePressures:
    """The pressures along the open hole of a section, as equivalent densities in SI. They are NaN behind casing.

    `cases` are those of the section, with its drilling first. A case outside a programme is a section by itself.
    """

    def __init__(self, cases: Sequence[CaseRecord]) -> None:
        self.cases = cases
        self.show = cases[0].show
        solution = cases[0].solution
        window = solution.window
        self._order = window.md[:, 0].argsort(kind="stable")
        self.exposed = window.exposed[self._order, 0]
        self.md = window.md[self._order, 0]
        self.tvd = window.tvd[self._order, 0]

        self.pore = self._from_top_down(window.pore)
        self.collapse = self._from_top_down(window.collapse)
        self.fracture = self._from_top_down(window.fracture)
        self.static = self._from_top_down(solution.static_column.equivalent(window.probes))
        self.ecd = self._from_top_down(None)
        if solution.flow_rate > 0 and not loads_up(solution):
            self.ecd = self._from_top_down(solution.column.equivalent(window.probes))
        self.extremes = self._extremes()

    def _from_top_down(self, at_probes: Array | None) -> Array:
        if at_probes is None:
            return np.full(len(self.md), np.nan)
        return np.where(self.exposed, at_probes[self._order, 0], np.nan)

    def _extremes(self) -> list[_Extreme]:
        """Those of each operation that departs from the static mud."""
        depths = _envelope_depths(self.cases[0])
        static = self.cases[0].solution.static_column.equivalent(depths[:, None])[:, 0]

        extremes = []
        for case in self.cases:
            for kind, envelope in envelopes(case, self.cases[0]).items():
                high_curve, low_curve = kind.curves_in(case.plan)
                sides = _Extreme(high_curve, True, envelope.highest), _Extreme(low_curve, False, envelope.lowest)
                for side in sides:
                    density = np.where(np.isfinite(side.density), side.density, np.nan)
                    if np.nanmax(abs(density - static), initial=0.0) > _LEAST_DEPARTURE:
                        along_hole = np.where(self.exposed, np.interp(self.md, depths, density), np.nan)
                        extremes.append(side._replace(density=along_hole))
        return extremes

    @property
    def highest(self) -> Array:
        """The greatest pressure of any operation."""
        return np.asarray(np.fmax.reduce(self._every_density()))

    @property
    def lowest(self) -> Array:
        """The least pressure of any operation."""
        return np.asarray(np.fmin.reduce(self._every_density()))

    @property
    def is_riserless(self) -> bool:
        return bool(self.cases[0].plan.case.well.riserless)

    def drawn_extremes(self) -> list[tuple[Curve, Array]]:
        """Operations that share a curve, as a steady trip and its starts and stops do, are drawn at their worst."""
        worst: dict[tuple[Curve, bool], Array] = {}
        for curve, is_highest, density in self.extremes:
            if curve is not None:
                further = np.fmax if is_highest else np.fmin
                worst[curve, is_highest] = further(worst.get((curve, is_highest), density), density)
        return [(curve, density) for (curve, _), density in worst.items()]

    def _every_density(self) -> list[Array]:
        return [self.static, self.ecd, *(extreme.density for extreme in self.extremes)]


def open_holes(cases: Sequence[CaseRecord]) -> list[HolePressures]:
    """That of each section of a programme, or of each case if the cases are successive sections of one well."""
    groups = [group for group in by_section(cases) if has_window(group[0])]
    if not is_programme(cases):
        windows = [group[0].solution.window for group in groups]
        for above, below in pairwise(windows):
            if above.md[above.exposed].max() > below.md[below.exposed].min() + _MOST_OVERLAP:
                return []
    return [HolePressures(group) for group in groups]


def _with_numbers(data: Sequence[Series]) -> list[Series]:
    """Without the lines and bands that have nothing to draw, which would still be in the legend."""
    return [series for series in data if not isinstance(series, Line | Area) or np.isfinite(series.x).any()]


def pressure_window(hole: HolePressures) -> Figure:
    """Each operation of one section, against measured depth."""
    show = hole.show
    md = show.array(hole.md, "length")

    def line(label: str, density: Array, colour: Colour, style: Style, width: float = 1.6) -> Line:
        return Line(label, show.array(density, "density"), md, colour, style, width)

    pore = line("Pore", hole.pore, "red", "dotted")
    collapse = line("Collapse", hole.collapse, "black", "dotted")
    fracture = line("Fracture", hole.fracture, "red", "dashed")
    data: list[Series] = [
        Area.between_x("", np.fmax(pore.x, collapse.x), fracture.x, md, "green", 0.08),
        pore,
        collapse,
        fracture,
        line("Static", hole.static, "grey", "solid"),
        line("ECD", hole.ecd, "blue", "solid"),
    ]
    for curve, density in hole.drawn_extremes():
        data.append(line(curve.label, density, cast(Colour, curve.colour), cast(Style, curve.style), 1.1))
    data += _formation_tops([hole], [hole.md])

    note = ""
    if hole.extremes:
        note = "Each operation is at its worst for each depth. ECD is at TD."
    x = Axis.of("Equivalent density", "density", show.units)
    return Figure("Pressure window in the open hole", x, Axis.depth(show.units), _with_numbers(data), TALL, note)


def whole_well_window(holes: Sequence[HolePressures]) -> Figure | None:
    """The whole well against vertical depth: its curves, each section's mud, and the extremes of every operation."""
    if not holes:
        return None
    show = holes[0].show
    data = _formation_curves(holes)
    for hole in holes:
        data += _mud_and_extremes(hole)
    data += _shoes(holes) + _leak_off_tests(holes)
    data += _formation_tops(holes, [hole.tvd for hole in holes])
    data.sort(key=lambda series: not isinstance(series, Area))  # The bands lie under the lines.

    x = Axis.of("Equivalent density", "density", show.units)
    y = Axis.depth(show.units, "True vertical depth")
    note = (
        "The band of each section runs from the least to the greatest pressure that any of its operations puts on the "
        "open hole. Depths are from the rig floor."
    )
    if any(hole.is_riserless for hole in holes):
        note += " Without a riser, the mud weight is drawn as the equivalent of the mud and the sea above it."
    return Figure("Pressures through the whole well", x, y, _with_numbers(data), (8.0, 8.2), note)


def _formation_curves(holes: Sequence[HolePressures]) -> list[Series]:
    """A section may have curves of its own, so each is drawn along the open hole that it applies to."""
    data: list[Series] = []
    for hole in holes:
        tvd = hole.show.array(hole.tvd, "length")
        pore = hole.show.array(hole.pore, "density")
        fracture = hole.show.array(hole.fracture, "density")
        data.append(Line("Pore pressure", pore, tvd, "blue", "dash-dot", 1.5))
        data.append(Line("Collapse pressure", hole.show.array(hole.collapse, "density"), tvd, "black", "dotted", 1.5))
        data.append(Line("Fracture gradient", fracture, tvd, "red", "dashed", 1.5))
    return data


def _formation_tops(holes: Sequence[HolePressures], depths: Sequence[Array]) -> list[Series]:
    """A line and a name at each top that the open hole crosses. `depths` are those that each hole is drawn at."""
    show = holes[0].show
    data: list[Series] = []
    name_above = None
    for hole, depth in zip(holes, depths, strict=True):
        well = hole.cases[0].plan.case.well
        tvd = hole.tvd[hole.exposed]
        drawn = show.array(depth[hole.exposed], "length")
        for probe in range(len(tvd)):
            name = well.formation_at(tvd[probe])
            if name and name != name_above:
                top = next(each.tvd for each in well.formations if each.name == name)
                pair = slice(max(probe - 1, 0), probe + 1)
                # A hole may begin in a formation, or climb back into one, far below its top.
                if top >= tvd[pair][0] or np.isclose(top, tvd[pair][0]):
                    y = float(np.interp(top, tvd[pair], drawn[pair]))
                    data += [Rule("", y=y, style="dotted", width=0.5), Callout(name, y, "grey", italic=True)]
            name_above = name
    return data


def _mud_and_extremes(hole: HolePressures) -> list[Series]:
    show = hole.show
    tvd = show.array(hole.tvd, "length")
    lowest = show.array(hole.lowest, "density")
    highest = show.array(hole.highest, "density")
    mud_weight = np.where(hole.exposed, hole.cases[0].density, np.nan)
    if hole.is_riserless:
        mud_weight = show.array(hole.static, "density")
    ceiling = show.array(hole.fracture, "density")
    floor = show.array(np.fmax(hole.pore, hole.collapse), "density")
    outside = "Outside the window"
    return [
        Area.between_x("Range of all operations", lowest, highest, tvd, "sky", 0.3, "grey"),
        Area.between_x(outside, ceiling, np.where(highest > ceiling, highest, np.nan), tvd, "red", 0.5),
        Area.between_x(outside, np.where(lowest < floor, lowest, np.nan), floor, tvd, "red", 0.5),
        Line("Mud weight", mud_weight, tvd, "black", width=2),
    ]


def _shoes(holes: Sequence[HolePressures]) -> list[Series]:
    """A line across the plot at each shoe, named beside it."""
    show = holes[0].show
    depths: dict[str, float] = {}
    for hole in holes:
        case = hole.cases[0]
        for shoe in case.shoes:
            if not shoe.liner_top:
                depths[shoe.name] = shoe.tvd
        section = case.plan.section
        if section and section.casing:
            shoe_tvd = case.solution.circuit.tvd_at(np.atleast_1d(section.shoe))
            depths[section.casing_name] = show.array(shoe_tvd, "length")[0]
    if not depths:
        return []
    data: list[Series] = [Rule("", y=list(depths.values()), colour="steel", width=0.6)]
    for name, tvd in depths.items():
        data.append(Callout(f"{name}, {tvd:,.0f} {show.unit('length')} TVD", tvd))
    return data


def _leak_off_tests(holes: Sequence[HolePressures]) -> list[Series]:
    data: list[Series] = []
    for hole in holes:
        case = hole.cases[0]
        shoe = case.plan.case.well.tested_shoe
        if shoe is not None:
            tvd = case.show.array(case.solution.circuit.tvd_at(np.atleast_1d(shoe.bottom)), "length")
            data.append(Points("LOT or FIT", [case.show(shoe.leak_off, "density")], tvd, "red", "diamond", 9))
    return data
