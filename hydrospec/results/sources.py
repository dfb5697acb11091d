"""The effects that a case switches on: the form that each takes, and where its method comes from."""

from hydrospec._common.arrays import Num
from hydrospec.activities.circulation import Circulation
from hydrospec.activities.trip.assumed import checks_usual_ramp
from hydrospec.scenario.choice import EFFECTS
from hydrospec.scenario.defaults import setting
from hydrospec.scenario.inputs.case import Case
from hydrospec.solver.solution import Solution

_SOURCES = {
    "length": "Their share of the length; any local losses from Crane TP 410",
    "shoulders": "Their share of the length, and their shoulders from Crane TP 410; the bore's taper fitted",
    "swirl": "hydrospec's own estimate, which reads low against downhole gauges",
    "stirring": "hydrospec's own form, with one constant fitted to downhole gauges in four Volve wells",
    "larsen": "Moore's slip velocity; Larsen (SPE 25872) from 30°; second-hand",
    "practice": "Moore's slip velocity; hydrospec's rule of field practice; Larsen (SPE 25872) for the bed-free rate",
}
"""By the form of an effect."""
_HEAT_SOURCE = "Steady counterflow, after Holmes and Swift (SPE 2318), with Gnielinski's films; second-hand"


def sources(solution: Circulation) -> dict[str, str]:
    """Where the method of each effect that the case switches on comes from."""
    case = solution.case
    operation = case.operation
    effects = solution.drive.effects
    found = {}
    if case.has_bit:
        found["Nozzles"] = "The orifice equation, with a discharge coefficient"
    if case.surface and case.surface.type:
        found["Surface equipment"] = "Rabia's four standard sets"
    if case.well.survey:
        found["Trajectory"] = "Minimum curvature"
    if solution.circuit.joints:
        found["Tool joints"] = _SOURCES[effects.tool_joints]
    if operation.eccentricity is not None:
        found["Eccentricity"] = "Haciislamoglu, in API RP 13D (2017), second-hand"
    if operation.rpm:
        found["Rotation"] = _SOURCES[effects.rotation]
    if case.mud.drag_reduction:
        found["Drag reduction"] = "As given, down to Virk's asymptote; second-hand"
    if solution.downhole.compressible:
        found["Density downhole"] = _density_source(case)
    if case.well.geothermal:
        found["Circulating temperature"] = _HEAT_SOURCE
    if case.mud.readings_at:
        found["Rheology downhole"] = "Interpolated between the sets of readings"
    if operation.rop is not None:
        found["Cuttings"] = _SOURCES[effects.cleaning]
    if operation.trip_speed is not None:
        found["Surge and swab"] = _surge_source(case)
    return found


def _density_source(case: Case) -> str:
    source = "Batzle and Wang 1992; API MPMS 11.1; second-hand"
    if case.mud.base_fluid or case.mud.brine or case.mud.base == "mineral-oil":
        return f"Six coefficients, as given or from Zamora and others 2013; else {source}"
    return source


def _surge_source(case: Case) -> str:
    method = "API RP 13D (2017), second-hand"
    if setting(case, "model.surge") == "exact":
        method = "Exact laminar flow past the moving pipe, centred"
    if case.operation.ramp_time is None and not checks_usual_ramp(case):
        return f"{method}; steady flow"
    return f"{method}; with the waves of each stand"


def forms_in_force(solution: Solution) -> dict[str, str]:
    """The form of each effect that the case switches on, under its key in the scenario's `model`."""
    drive = solution.drive
    switches = (drive.eccentricity, drive.rpm, solution.circuit.joints, drive.rop)
    forms = {}
    for effect, switch in zip(EFFECTS, switches, strict=True):
        if switch is not None:
            forms[effect] = getattr(drive.effects, effect)
    return forms


def effects_in_force(solution: Circulation) -> dict[str, Num | str]:
    """Those forms, and any calibration of the annular loss."""
    effects: dict[str, Num | str] = {**forms_in_force(solution)}
    correction = solution.drive.effects.annular_correction
    if correction is not None:
        effects["annular_correction"] = correction
    return effects
