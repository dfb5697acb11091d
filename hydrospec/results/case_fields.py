"""The larger fields of a case's result, each from its solution and in the units of a display."""

from itertools import pairwise
from typing import Any

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec._common.containers import Listing
from hydrospec.activities.circulation import Circulation
from hydrospec.activities.drill import Drilling
from hydrospec.activities.slow_rate import at_slow_rate
from hydrospec.physics.constants import G
from hydrospec.physics.methods import describe
from hydrospec.physics.rheology import fits
from hydrospec.physics.rheology.fluid import Fluid
from hydrospec.quantities import GROUPS, QUANTITIES, applies
from hydrospec.results.accuracy import expected_error
from hydrospec.results.display import Display
from hydrospec.results.shapes import (
    Amounts,
    FormationMargin,
    Measurements,
    ModelUsed,
    Parameters,
    PortFlow,
    ProfilePoint,
    Shoe,
    SlowRate,
)
from hydrospec.results.sources import effects_in_force
from hydrospec.scenario.plan import Plan
from hydrospec.solver.circuit import only
from hydrospec.solver.column import Probes
from hydrospec.solver.contents import displaced
from hydrospec.units import difference

_PROFILE_POINTS = 21


def quantities(solution: Circulation, show: Display) -> dict[str, Any]:
    """Those of `QUANTITIES`. A group that does not apply is left out, and a single result that does not is None."""
    case = solution.case
    values: dict[str, Any] = {}
    for name, quantity in QUANTITIES.items():
        group, _, key = name.rpartition(".")
        if not group:
            values[name] = show(solution.value(name), quantity.kind)
        elif group in GROUPS and applies(quantity, case):
            values.setdefault(group, {})[key] = show(solution.value(name), quantity.kind)

    values["bit"].update(diameter=None, nozzles=None)
    if case.has_bit:
        values["bit"]["diameter"] = show(solution.circuit.bit_diameter, "diameter")
    if case.bit.nozzles:
        values["bit"]["nozzles"] = [show(size, "nozzle") for size in case.bit.nozzles]
    for group, shape in GROUPS.items():
        if group in values:
            values[group] = shape(values[group])
    return values


def parameters(fluid: Fluid, show: Display) -> Parameters:
    return show.fields(Parameters, **fits.parameters(fluid))


def model_used(solution: Circulation, show: Display) -> ModelUsed:
    choice, fit = solution.choice, solution.downhole.fit
    model = ModelUsed(rheology=choice.rheology, fit=choice.fit, **describe(choice.method), source=choice.method.source)
    if "roughness" in model:
        model["roughness"] = show(model["roughness"], "diameter")
    model |= effects_in_force(solution)
    model["parameters"] = parameters(fit.bore, show)
    if fit.annulus is not fit.bore:
        model["annulus_parameters"] = parameters(fit.annulus, show)
    return model


def ecd_parts(solution: Circulation, show: Display) -> Amounts:
    """What makes up the ECD at the bit. The parts add up to it."""
    circuit = solution.circuit
    downhole = solution.downhole
    walk = solution.walk

    # Three heads, each a step nearer to the annulus as it is without its cuttings.
    mud_head = solution.head(downhole.mud.density)
    head_with_other_fluids = solution.head(displaced(circuit, downhole.mud.density))
    clean_head = head_with_other_fluids
    if downhole.compressible:
        clean_head = solution.head(displaced(circuit, walk.annulus_mud.density))

    pressures: dict[str, Num] = {"mud": mud_head}
    if circuit.mixed:
        pressures["other_fluids"] = head_with_other_fluids - mud_head
    if downhole.compressible:
        pressures["pressure_and_temperature"] = clean_head - head_with_other_fluids
    if solution.drive.reverse:
        if np.any(solution.imbalance):
            pressures["head_of_string"] = solution.imbalance + solution.hydrostatic - clean_head
        pressures["return_path"] = solution.losses_surface + solution.losses_inside + solution.losses_bit
    else:
        if walk.returns is not None:
            pressures["cuttings"] = solution.hydrostatic - clean_head
        for cause, loss in walk.annulus.parts.items():
            pressures[cause] = only(loss, circuit.in_string).sum()
    if solution.back_pressure:
        pressures["back_pressure"] = solution.back_pressure
    return Amounts({name: show(pressure / (G * circuit.bit_tvd), "density") for name, pressure in pressures.items()})


def profile(solution: Circulation, show: Display) -> Listing[ProfilePoint]:
    """At every node down to the bit, and at even steps between them."""
    circuit = solution.detail.circuit
    nodes = circuit.md[circuit.md <= circuit.bit_depth + 1e-6]
    steps = np.linspace(0, nodes[-1], _PROFILE_POINTS)
    distance_to_a_node = np.abs(steps - nodes[:, None]).min(axis=0)
    return _profile_at(solution, np.sort([*nodes, *steps[distance_to_a_node > 0.01]]), show)


def _profile_at(solution: Circulation, depths: Array, show: Display) -> Listing[ProfilePoint]:
    """At the surface, an equivalent density is the one just below it. Under a back pressure it has no value there."""
    circuit = solution.circuit
    column = solution.column
    md = depths[:, None]
    tvd = circuit.tvd_at(md)
    below_surface = Probes(circuit, np.maximum(md, 1e-3))
    columns = {
        "md": md,
        "tvd": tvd,
        "pressure": column.at(Probes(circuit, md, tvd)),
        "ecd": np.where((md > 0) | (column.top == 0), column.equivalent(below_surface), np.nan),
        "esd": solution.static_column._replace(top=0.0).equivalent(below_surface),
    }
    temperatures = solution.contents.temperatures
    if temperatures:
        columns["temperature"] = temperatures.at("annulus", md)
    if temperatures and solution.case.well.geothermal:
        columns["string_temperature"] = np.where(md <= circuit.outlet + 1e-6, temperatures.at("bore", md), np.nan)
    return show.listing(ProfilePoint, **columns)


def slow_rates(plan: Plan, show: Display) -> Listing[SlowRate]:
    """One pump at each slow speed, with the string still, nothing drilled and the choke open.

    They are for killing a well, which cannot be done without a riser.
    """
    case = plan.case
    displacement = case.pump.displacement
    if displacement is None or case.activity != Drilling.name:
        return Listing()
    if case.operation.circulation == "reverse" or case.well.riserless:
        return Listing()
    speeds = np.array(case.pump.slow_rates)
    slow = Circulation(at_slow_rate(case, speeds * displacement), plan.choice)
    return show.listing(SlowRate, spm=speeds, flow_rate=slow.flow_rate, spp=slow.spp)


def shoes(solution: Circulation, show: Display) -> Listing[Shoe]:
    """Those that the hole has reached."""
    well = solution.case.well
    reached = [shoe for shoe in well.shoes if shoe.bottom <= solution.circuit.hole_depth + 1e-6]
    listed = Listing[Shoe]()
    if not reached:
        return listed
    above_liners = {above.name for above, below in pairwise(well.intervals) if below.type == "liner"}
    points = _profile_at(solution, np.array([shoe.bottom for shoe in reached]), show)
    for shoe, point in zip(reached, points, strict=True):
        error = show(expected_error(solution, shoe.bottom), "density")
        listed.append(Shoe(name=shoe.name, **point, liner_top=shoe.name in above_liners, expected_error=error))
    return listed


def ports(solution: Circulation, show: Display) -> Listing[PortFlow]:
    circuit = solution.circuit
    listed = Listing[PortFlow]()
    for port, rate in zip(circuit.ports, solution.walk.port_flows, strict=True):
        drop = np.add(*solution.walk.across(circuit, port.depth))
        listed.append(show.fields(PortFlow, name=port.name, md=port.depth, flow_rate=rate, pressure_drop=drop))
    return listed


def margins(solution: Circulation, show: Display) -> Listing[FormationMargin]:
    well = solution.case.well
    listed = Listing[FormationMargin]()
    if not well.has_curves:
        return listed
    for (side, state), least in solution.margins.items():
        if np.isfinite(least.margin):
            tvd = solution.circuit.tvd_at(least.md)
            listed.append(
                show.fields(FormationMargin, against=side, state=state, margin=least.margin, md=least.md, tvd=tvd)
            )
    return listed


def measured(solution: Circulation, show: Display) -> Measurements | None:
    """None if the case gives no measurements."""
    gauges = solution.case.measured
    values = {}
    for name, reading in (("spp", gauges.spp), ("ecd", gauges.ecd)):
        if reading is not None:
            values[name] = show(reading, QUANTITIES[name].kind)
            values[f"{name}_error"] = show.error(solution.value(name), reading)
    if gauges.temperature is not None:
        error = solution.value("temperatures.bottom") - gauges.temperature
        values["temperature"] = show(gauges.temperature, "temperature")
        values["temperature_error"] = show(error, difference("temperature"))
    if not values:
        return None
    return Measurements(values)
