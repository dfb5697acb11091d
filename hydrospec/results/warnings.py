"""The warnings of a single case: inputs that are probably mistakes, and figures that its reader should be wary of.

Each function here looks at one subject, in a solution of a single operating point.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from hydrospec._common.arrays import or_default
from hydrospec.activities.catalogue import planned
from hydrospec.activities.circulation import Circulation
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.physics.trajectory import Trajectory
from hydrospec.results.cautions import cautions
from hydrospec.results.display import Display
from hydrospec.results.hardware import hardware_warnings
from hydrospec.results.hole_omissions import riser_misses_seabed
from hydrospec.results.plausibility import implausible, slurries_that_do_not_add_up, stronger_than_overburden
from hydrospec.results.shapes import FlowSection
from hydrospec.scenario.caliper import bands_of
from hydrospec.scenario.checking import explain
from hydrospec.scenario.defaults import fails_new_checks
from hydrospec.scenario.doubts import doubts
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.groups import Rows
from hydrospec.scenario.inputs.heat import CIRCULATION_TIME
from hydrospec.scenario.inputs.well import CURVES, SLACK
from hydrospec.scenario.rules.heat import limits_temperature, short_geothermal
from hydrospec.solver.drive import Pressure
from hydrospec.solver.solution import Solution

_NEAR_CRITICAL = 0.05
"""A velocity within this share of the critical one may fall on either side of a jump in the loss."""
_TVD_MISMATCH = 0.5
"""In m: how far a survey's own TVD may be from the computed one."""
_SLUGGISH = 0.254
"""In m/s, or 50 ft/min. Under this annular velocity, the limit on concentration is no safe guide to cleaning."""
_OVER_GAUGE = 1.15
"""A hole this many times the size of its bit is more than washed out."""
_LONGEST_STABILISER = 6.0
"""In m."""
_FULL_GAUGE = 0.965
"""A part whose diameter is this share of the hole's all but fills it."""
_TRICKLE = 3e-4
"""In m3/s, or about 5 gpm. A lower flow rate is more likely a slip than a plan."""
_CRAWL = 0.015
"""In m/s, or about 3 ft/min. A stand would take half an hour."""
_HIGHEST_RATING = 1.4e8
"""In Pa, or just over the 20,000 psi of a cement unit."""
_PINHOLE = 0.0047
"""In m, or 6/32 in. A smaller nozzle is more likely a slip than a plan."""
_CALIPER_REACH = 15.0
"""In m. A logging tool stops about this far short of the ends of a hole."""
_TIME_TO_SETTLE = 4 * 3600.0
"""In s. From about this time, the steady temperatures are within 1 K of the transient ones."""
_BOILING = 373.15
"""In K."""
_DEEP_WATER = 500.0
"""In m."""
_WARM_SEABED = 295.0
"""In K. No seabed in deep water is this warm."""


def case_warnings(
    solution: Circulation, sections: Sequence[FlowSection], show: Display, deepest: float = 0.0
) -> list[str]:
    """`deepest` is how deep the other cases of the scenario go, since they may share its survey."""
    case = solution.case
    warnings = [f"{explain(doubt, show.system)}; {doubt.remedy}" for doubt in doubts(case)]
    warnings += _near_critical_velocity(solution, sections)
    warnings += _survey(solution, show, deepest)
    warnings += implausible(solution, sections, show)
    warnings += stronger_than_overburden(solution, show)
    warnings += slurries_that_do_not_add_up(solution, show)
    warnings += _u_tube(solution, show)
    warnings += _target_ecd(solution, show)
    warnings += _cuttings(solution, show)
    warnings += _slips_of_unit(solution, show)
    warnings += _beyond_the_rig(case, show)
    warnings += _density_downhole(solution, show)
    warnings += _hole(solution, show)
    warnings += _calipers(case, show)
    warnings += _collars_on_top(case)
    warnings += _blades(solution, show)
    warnings += _small_bit(case, show)
    warnings += _off_centre(solution)
    warnings += hardware_warnings(case)
    for kind in planned(case):
        warnings += kind.of(solution).warnings(show.text)
    if case.well.geothermal:
        warnings += _geothermal(solution, show)
        warnings += _circulating_temperature(solution, show)
    else:
        warnings += _without_geothermal(case)
    warnings += cautions(solution, show)
    return warnings


def _near_critical_velocity(solution: Circulation, sections: Sequence[FlowSection]) -> Iterator[str]:
    method = solution.choice.method
    if method.smooth:
        return
    for section in sections:
        if section.velocity is None or not section.critical_velocity:
            continue
        if abs(section.velocity / section.critical_velocity - 1) < _NEAR_CRITICAL:
            yield (
                f"{section.name} ({section.side}) is within {_NEAR_CRITICAL * 100:g} % of its critical velocity, "
                f"where the loss by {method.name} jumps; `unified` has no jump"
            )


def _survey(solution: Circulation, show: Display, deepest: float) -> Iterator[str]:
    survey = solution.case.well.survey
    circuit = solution.circuit
    if not isinstance(survey, Rows) or circuit.trajectory is None:
        return
    first, last = survey[0].md, survey[-1].md
    if first > 1:
        yield f"the survey starts at {show.text(first, 'length')}; above that, the well is tied to the surface"
    if last < circuit.hole_depth - 1:
        yield (
            f"the survey ends at {show.text(last, 'length')}; the well is taken to run straight from there to "
            f"{show.text(circuit.hole_depth, 'length')}"
        )
    bottom = max(float(circuit.well.intervals[-1].bottom), deepest)
    if last > bottom + 1:
        yield (
            f"the survey goes on to {show.text(last, 'length')}, below the bottom of the well at "
            f"{show.text(bottom, 'length')}; check its unit"
        )

    # A survey may be long and shared by many cases, so its mismatch is worked out once.
    if "mismatch" not in survey.derived:
        stations = [(row.md, row.tvd) for row in survey if row.tvd is not None]
        survey.derived["mismatch"] = _greatest_mismatch(stations, circuit.trajectory)
    error, depth = survey.derived["mismatch"]
    if abs(error) > _TVD_MISMATCH:
        yield (
            f"the survey's own TVD differs by {show.text(error, 'length', 3)} at {show.text(depth, 'length')} from "
            "minimum curvature, which is used; check its datum and units, and that its stations are close enough"
        )


def _greatest_mismatch(stations: Sequence[object], trajectory: Trajectory) -> tuple[float, float]:
    """The greatest difference between the TVD that a station states and the computed one, and that station's MD."""
    if not stations:
        return 0.0, 0.0
    md, stated_tvd = np.array(stations).T
    errors = stated_tvd - trajectory.tvd(md)
    worst = np.abs(errors).argmax()
    return errors[worst], md[worst]


def _u_tube(solution: Circulation, show: Display) -> Iterator[str]:
    if not solution.case.operation.circulates:
        return
    if solution.spp < 0:
        open_at_the_top = solution.drive._replace(boundary=Pressure(0.0))
        draining = Solution(solution.circuit, solution.contents, open_at_the_top).flow_rate
        yield (
            "the standpipe pressure is negative: the mud going in is heavier than the returns, and would drain "
            f"at {show.text(draining, 'flow_rate')} (U-tube)"
        )
    if solution.flow_rate == 0 and solution.imbalance > 1e3:
        yield "the annulus is heavier than the string; the standpipe pressure is what would hold it"


def _target_ecd(solution: Circulation, show: Display) -> Iterator[str]:
    operation = solution.case.operation
    if operation.target_ecd is None:
        return
    depth = or_default(operation.target_depth, solution.circuit.bit_depth)
    for pumps, column, back_pressure in (
        ("on", solution.column, solution.back_pressure),
        ("off", solution.static_column, solution.static_column.top),
    ):
        if back_pressure == 0:
            yield (
                f"with the pumps {pumps}, the ECD is at or above the target even with no back pressure: "
                f"{show.text(column.equivalent(depth)[0], 'density')} against "
                f"{show.text(operation.target_ecd, 'density')}"
            )


def is_too_slow_for_larsen(solution: SteadyFlow) -> bool:
    """Whether the minimum flow rate for hole cleaning is by `larsen`, in an annulus too slow for that to be trusted."""
    return solution.drive.effects.cleaning == "larsen" and bool(0 < solution.value("annular_velocity") < _SLUGGISH)


def bypasses_the_bit(solution: SteadyFlow) -> bool:
    """Whether ports or a washout take all the flow. The minimum flow rate for hole cleaning then means nothing."""
    return bool(solution.walk.bit_flow < 1e-6 * solution.flow_rate)


def _cuttings(solution: Circulation, show: Display) -> Iterator[str]:
    if not solution.case.operation.rop:
        return
    flowing = solution.flow_rate > 0
    if not flowing:
        yield "there is no flow, so `rop` adds no cuttings"
    elif not solution.circuit.on_bottom:
        yield "the bit is off bottom, yet `rop` loads the annulus with cuttings; set hole_depth if it is drilling"

    slowest = solution.value("annular_velocity")
    if flowing and not slowest > 1e-9:
        yield "part of the annulus has no returns, so no cuttings are counted there or above; they would pack off below"
    elif is_too_slow_for_larsen(solution):
        yield (
            f"the annular velocity falls under {show.text(_SLUGGISH, 'velocity', 2)}, to "
            f"{show.text(slowest, 'velocity', 2)}; do not rely on the minimum flow rate for hole cleaning"
        )
    if flowing and bypasses_the_bit(solution):
        yield "all the flow leaves the string above the bit, so no flow rate cleans the hole below that"
    elif flowing and solution.value("cuttings.flow_margin") < 0:
        needed = solution.value("cuttings.min_flow_rate")
        if np.isfinite(needed):
            yield f"the hole is not cleaned below {show.text(needed, 'flow_rate')}"
        else:
            yield "the hole is not cleaned at any flow rate"


def _slips_of_unit(solution: Circulation, show: Display) -> Iterator[str]:
    if 0 < solution.flow_rate < _TRICKLE:
        yield f"the flow rate is only {show.text(solution.flow_rate, 'flow_rate')}; check its unit and its decimal mark"
    trip_speed = solution.case.operation.trip_speed
    if trip_speed is not None and trip_speed < _CRAWL:
        yield f"the trip speed is only {show.text(trip_speed, 'velocity')}, so the trip shows little; check its unit"
    smallest = min(solution.case.bit.nozzles or [np.inf])
    if smallest < _PINHOLE:
        yield f"a nozzle is under 6/32 in, at {show(smallest, 'nozzle'):.3g}; nozzles are written count first, as 3x14"


def _beyond_the_rig(case: Case, show: Display) -> Iterator[str]:
    speed, top_speed = case.operation.trip_speed, case.operation.max_trip_speed
    if speed and top_speed and speed > top_speed:
        yield (
            f"the trip is planned at {show.text(speed, 'velocity')}, but `max_trip_speed` says that the rig can run "
            f"only {show.text(top_speed, 'velocity')}"
        )
    ratings = {"pump.max_pressure": case.pump.max_pressure}
    if "spp" in case.limits:
        ratings["limits.spp.max"] = case.limits["spp"].max
    for key, rating in ratings.items():
        if rating and rating > _HIGHEST_RATING:
            yield f"`{key}` is {show.text(rating, 'pressure')}, which no rig's pump can give; check its unit"


def _density_downhole(solution: Circulation, show: Display) -> Iterator[str]:
    case = solution.case
    # Format 2 lists this among its assumptions.
    if case.mud.base and not solution.contents.temperatures and not fails_new_checks(case):
        yield "the well has no `temperature`, so the mud's `base` has no effect on its density"
    if solution.contents.temperatures and not case.mud.base:
        yield f"mud '{case.mud_name}' has no `base`, so its density does not follow the temperature profile"
    profile = case.well.temperature
    if profile and profile[-1].tvd < solution.circuit.tvd.max() - 1:
        end = show.text(profile[-1].tvd, "length")
        yield f"the temperature profile ends above the bottom of the well, at {end} TVD, and is constant below that"


def _hole(solution: Circulation, show: Display) -> Iterator[str]:
    well = solution.case.well
    for key in CURVES:
        if getattr(well, key) and not solution.window.exposed.any():
            yield f"there is no open hole to check against {key.replace('_', ' ')}"

    if riser_misses_seabed(well):
        yield f"the riser does not end at the seabed, which is {show.text(well.seabed, 'length')} below the floor"

    bit_diameter = solution.case.bit.diameter
    for wall in well.walls:
        drilled = wall.interval.type == "open-hole" and wall.top < solution.circuit.bit_depth - SLACK
        if drilled and bit_diameter is not None and bit_diameter > wall.interval.gauge * 1.001:
            yield f"the bit is wider than '{wall.interval.name}'"


def _calipers(case: Case, show: Display) -> Iterator[str]:
    for wall in case.well.walls:
        interval = wall.interval
        bands = bands_of(interval)
        if bands is None:
            continue
        top, bottom = bands.edges[0], bands.edges[-1]
        if top > wall.top + _CALIPER_REACH or bottom < min(wall.bottom, case.hole_depth) - _CALIPER_REACH:
            yield (
                f"the caliper log of '{interval.name}' runs from {show.text(top, 'length')} to "
                f"{show.text(bottom, 'length')}; the rest of it was taken as {show.text(interval.bore, 'diameter')}"
            )
        in_interval = bands.at(np.linspace(max(top, wall.top), min(bottom, interval.bottom), 101)[:-1])
        usual = float(np.median(in_interval))
        if not interval.gauge / _OVER_GAUGE < usual < 2 * interval.gauge:
            yield (
                f"the caliper log of '{interval.name}' is mostly {show.text(usual, 'diameter')}, against a gauge of "
                f"{show.text(interval.gauge, 'diameter')}; check its unit, and that it is the log of this hole"
            )


def _collars_on_top(case: Case) -> Iterator[str]:
    parts = [part for part in case.string if part.type in ("drill-pipe", "heavy-weight", "collar")]
    if parts and parts[0].type == "collar" and parts[-1].type == "drill-pipe":
        yield (
            f"the string has collars on top ('{parts[0].name}') and drill pipe at the bottom ('{parts[-1].name}'); "
            "a string is listed from the top down"
        )


def _blades(solution: Circulation, show: Display) -> Iterator[str]:
    """A short part that all but fills the hole is most likely a stabiliser, with its blades typed as its body."""
    circuit = solution.circuit
    for index, part in enumerate(circuit.string):
        if isinstance(part.length, str) or part.length >= _LONGEST_STABILISER or part.blade_od is not None:
            continue
        if part.type == "casing":  # A liner's hanger is that wide all round.
            continue
        cells = (circuit.component == index) & circuit.annulus
        if cells.any() and part.od > _FULL_GAUGE * circuit.hole[cells].min():
            loss = show.text(solution.walk.annulus.loss[cells].sum(), "pressure")
            yield (
                f"'{part.name}' is {show.text(part.od, 'diameter')} all round, and costs {loss} in the annulus; "
                "if that is over its blades, give it as `blade_od`, and the body as `od`"
            )


def _small_bit(case: Case, show: Display) -> Iterator[str]:
    """A hole that is typed too wide gives too low an ECD."""
    bit = case.bit.diameter
    hole = case.well.intervals[-1]
    if bit is None or hole.type != "open-hole" or case.bit_depth < hole.bottom - SLACK:
        return
    if hole.gauge > _OVER_GAUGE * bit and not case.opens_the_hole:
        yield (
            f"a {show.text(bit, 'diameter')} bit with no reamer does not drill a {show.text(hole.gauge, 'diameter')} "
            "hole, so the ECD may read low"
        )


def _off_centre(solution: Circulation) -> Iterator[str]:
    """Tool joints keep the body of the pipe off the wall."""
    given = solution.case.operation.eccentricity
    circuit = solution.circuit
    if isinstance(given, str) or not given or not circuit.joints:
        return
    jointed = circuit.annulus & (circuit.joints.od > circuit.od)
    most = np.min((circuit.hole - circuit.joints.od) / (circuit.hole - circuit.od), where=jointed, initial=1.0)
    if given > most + 0.05:
        yield (
            f"the tool joints hold a straight pipe to an eccentricity of {most:.2f} in the narrowest hole, "
            f"so at {given:.2g} the ECD may read low; use `eccentricity: auto`"
        )


def _without_geothermal(case: Case) -> Iterator[str]:
    unused = []
    if case.operation.inlet_temperature is not None:
        unused.append("`inlet_temperature`")
    if case.operation.circulation_time is not None:
        unused.append("`circulation_time`")
    if unused:
        yield f"the well has no `geothermal`, so there is no use for {' and '.join(unused)}"
    rated = [f"'{part.name}'" for part in case.string if part.max_temperature is not None]
    if rated and not case.well.temperature:
        yield f"the well has no `geothermal`, so the rated temperature of {', '.join(rated)} is not checked"


def _geothermal(solution: Circulation, show: Display) -> Iterator[str]:
    case = solution.case
    # With a limit on a temperature, a profile that is too short is among the doubts already.
    if not limits_temperature(case):
        too_short = short_geothermal(case)
        if too_short:
            yield explain(too_short, show.system)
    temperatures = solution.contents.temperatures
    if case.well.water_depth is not None and case.well.water_depth > _DEEP_WATER and temperatures:
        seabed = temperatures.at("still", np.atleast_2d(case.well.seabed))
        if seabed > _WARM_SEABED:
            yield f"`geothermal` is {show.text(seabed, 'temperature', 3)} at the seabed; it must describe the sea too"


def _circulating_temperature(solution: Circulation, show: Display) -> Iterator[str]:
    case = solution.case
    if not solution.flow_rate > 0:
        return
    if case.operation.inlet_temperature is None and limits_temperature(case):
        yield "a temperature is limited, but there is no `inlet_temperature`; the pits are often warmer than the ground"

    time = case.operation.circulation_time or CIRCULATION_TIME
    needed = _TIME_TO_SETTLE
    one_circulation = solution.value("times.circulation").item()
    if np.isfinite(one_circulation):
        needed = max(needed, one_circulation)
    if time < needed and case.model.heat.wall_coefficient is None:
        yield (
            f"the temperatures are those of steady circulation, which takes about {needed / 3600:.2g} h; "
            f"after {time / 3600:.2g} h the bottom may still be hotter"
        )

    outlet = solution.value("temperatures.outlet")
    if outlet > _BOILING and not case.well.riserless:
        yield f"the returns are at {show.text(outlet, 'temperature', 3)}, where water boils; the model has no steam"
