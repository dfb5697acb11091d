"""Warnings of correlations that are used outside their range. Unlike other warnings, they work on a batch too."""

from collections.abc import Iterator

import numpy as np

from hydrospec._common.arrays import Array
from hydrospec.physics import annulus, cleaning, cuttings, density
from hydrospec.physics.rheology.least_squares import N_RANGE
from hydrospec.physics.validity import Range, RangeCheck
from hydrospec.results.display import Display
from hydrospec.solver.losses import eccentricity, spin
from hydrospec.solver.solution import Solution


def cautions(solution: Solution, show: Display, velocity: Array | None = None) -> Iterator[str]:
    """Those of any point of a batch. In a trip, `velocity` takes the place of the annular velocity."""
    flow_index = solution.contents.muds[0].fit.bore.n
    if np.any((flow_index <= N_RANGE[0]) | (flow_index > 1.2)):
        yield "the mud's flow index is outside 0.05 to 1.2, which is unusual for a drilling fluid; check its readings"
    if solution.cleaning is not None and solution.cleaning.needs_sweeps.any():
        yield (
            "the mud is too thin and slow to lift these cuttings, so their load and the ECD are estimates that count "
            "on regular viscous sweeps; without them the hole will load up"
        )
    if solution.cleaning is not None and solution.cleaning.cannot_lift.any():
        yield (
            "cuttings of this size sink faster than the mud rises, so the hole loads up and the ECD is no forecast; "
            "raise the flow or the viscosity, or if viscous sweeps clean the hole, set `operation.sweeps: true`"
        )
    if velocity is None:
        velocity = solution.walk.annulus.velocity
    with np.errstate(all="ignore"):
        in_use = [*_annulus_ranges(solution, velocity), *_mud_ranges(solution), *_tool_ranges(solution)]
    for check in in_use:
        valid = check.range
        outside = check.outside()
        if outside.size:
            warning = (
                f"{valid.correlation} is used outside its range: "
                f"{valid.quantity} from {_text(valid.low, valid, show)} to {_text(valid.high, valid, show)}"
            )
            # A batch is solved in chunks, and their warnings must read alike to be said once.
            if solution.spp.size == 1:
                warning += f"; here {_text(_furthest_out(outside, valid), valid, show)}"
            yield warning


def _furthest_out(values: Array, valid: Range) -> float:
    with np.errstate(all="ignore"):
        return float(values[np.nanargmax(np.abs(values - valid.clip(values)))])


def _text(value: float, valid: Range, show: Display) -> str:
    if valid.fraction:
        return f"{100 * value:.3g} %"
    return show.text(value, valid.kind, 3)


def _annulus_ranges(solution: Solution, velocity: Array) -> list[RangeCheck]:
    """Those of eccentricity, rotation and cuttings, in the cells of the annulus that have flow."""
    circuit = solution.circuit
    drive = solution.drive
    walk = solution.walk
    mud = walk.annulus_mud
    ranges: list[RangeCheck] = []
    if drive.eccentricity is not None:
        flow_index = annulus.flow_index(mud.fluid, annulus.wall_rate(velocity, circuit.hole, circuit.od))
        ranges += annulus.eccentricity_ranges(eccentricity(circuit, drive), flow_index, circuit.od / circuit.hole)
    if drive.rpm is not None and drive.effects.rotation == "stirring":
        ranges += annulus.stirring_ranges(circuit.hole, circuit.od, spin(drive))
    elif drive.rpm is not None:
        ranges += annulus.rotation_ranges(circuit.od, velocity, spin(drive), walk.annulus.flow.turbulence)
    returns = walk.returns
    if returns is not None and solution.cleaning is not None:
        ranges += cuttings.transport_ranges(solution.cleaning.concentration)
        if drive.effects.cleaning == "practice":
            ranges += cleaning.practice_ranges(returns.outer, returns.solids)
        else:
            duct = (returns.outer, returns.inner, circuit.inclination, returns.solids)
            ranges += cuttings.cleaning_ranges(mud.fluid, mud.density, drive.rock.size, *duct, spin(drive))
    if not ranges:
        return []
    flowing = circuit.annulus & (velocity > 0)
    return [check.only_where(flowing) for check in ranges]


def _mud_ranges(solution: Solution) -> Iterator[RangeCheck]:
    """Those of the mud's density and readings, at the pressures and temperatures downhole."""
    downhole = solution.contents.muds[0]
    temperatures = solution.contents.temperatures
    if not (downhole.varies and temperatures):
        return
    md = solution.circuit.middle
    pressure = np.maximum(solution.column.middles(), 0)
    temperature = np.stack(np.broadcast_arrays(temperatures.at("annulus", md), temperatures.at("still", md)))
    if downhole.compressible:
        yield from density.density_ranges(pressure, temperature)
    if downhole.mud.readings_at:
        for key, values in (("temperature", temperature), ("pressure", pressure)):
            tested = [getattr(row, key) for row in downhole.mud.readings_at]
            yield Range("the interpolation of readings", key, key, min(tested), max(tested)).against(values)


def _tool_ranges(solution: Solution) -> Iterator[RangeCheck]:
    """The flow rates that each tool's pressure curve covers."""
    circuit = solution.circuit
    flow = solution.walk.string_flow
    for index, part in enumerate(circuit.string):
        if not part.pressure_curve:
            continue
        lowest = float(np.min(part.pressure_curve[0].flow_rate))
        highest = float(np.max(part.pressure_curve[-1].flow_rate))
        valid = Range(f"the curve of '{part.name}'", "flow rate", "flow_rate", lowest, highest)
        yield valid.against(flow, (circuit.component == index) & (flow > 0))
