"""The mud's temperatures that are left to their default, where that is as cold as a seabed."""

import numpy as np

from hydrospec.activities.base import Omission, Wording
from hydrospec.activities.setup import at_surface
from hydrospec.scenario.fluids import fluid_names
from hydrospec.scenario.inputs.case import Case

_COLDEST_PIT = 288.0
"""In K, and just under 15 °C. Mud in the pits is seldom colder."""


def is_cold_at_top(case: Case) -> bool:
    profile = case.well.temperature_profile
    return bool(profile) and bool(np.min(at_surface(profile)) < _COLDEST_PIT)


def cold_mud_omissions(case: Case, text: Wording) -> list[Omission]:
    """Both temperatures default to the top of the well's profile, which offshore may be the seabed."""
    if not is_cold_at_top(case):
        return []
    assumed = float(np.min(at_surface(case.well.temperature_profile)))
    key = "geothermal" if case.well.geothermal else "temperature"
    cold = f"{text(assumed, 'temperature')}, the top of `{key}`; heads and kick tolerance depend on it"
    omissions = []
    if case.well.geothermal and case.operation.circulates and case.operation.inlet_temperature is None:
        reason = f"it is taken to go in at {cold}, so give `operation.inlet_temperature`"
        omissions.append(Omission("mud from warm pits", reason))
    if lacks_reference_temperature(case):
        reason = f"it is taken to be weighed at {cold}, so give each mud with a `base` its `reference_temperature`"
        omissions.append(Omission("mud that was weighed warm", reason))
    return omissions


def lacks_reference_temperature(case: Case) -> bool:
    """Whether any mud that the case puts in the well expands from a temperature that is not written."""
    muds = [case.muds[name] for name in fluid_names(case)]
    return any(mud.base is not None and mud.reference_temperature is None for mud in muds)
