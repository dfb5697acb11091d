"""The mud, the flow and the hole that a verdict is for. A value that was inherited by mistake shows here."""

from hydrospec.activities.base import Wording
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.results.cement_column import top_of_cement
from hydrospec.scenario.activity_names import DRILL

_SG = 1000.0
"""In kg/m3."""


def setting_in_words(solution: SteadyFlow, text: Wording) -> str:
    """Such as "in 'obm' of 1.52 sg, at 3,400 l/min, in a hole that is taken as vertical"."""
    case = solution.case
    phrases = [f"in '{case.mud_name}' of {text(case.mud.density, 'density')}"]
    if case.flow_rate > 0:
        phrases.append(f"at {text(case.flow_rate, 'flow_rate')}")
        if case.operation.rop:
            # In the unit of a mud weight, the density of rock would be taken for one.
            rock = f"{float(solution.drive.effects.rock_density) / _SG:.3g} sg"
            phrases.append(f"at {text(case.operation.rop, 'rop')} in rock of {rock}")
        if case.operation.rpm:
            phrases.append(f"at {text(case.operation.rpm, 'rpm')}")
        if case.operation.booster_rate:
            phrases.append(f"with a booster of {text(case.operation.booster_rate, 'flow_rate')}")
    elif case.activity == DRILL:
        phrases.append("with no flow")
    if case.operation.circulation == "reverse":
        phrases.append("in reverse")
    if not case.well.survey:
        phrases.append("in a hole that is taken as vertical")
    if case.well.riserless:
        phrases.append("with no riser, and returns to the seabed")
    for fault in dict.fromkeys(fault.type for fault in case.faults):
        phrases.append(f"with the fault `{fault}`")
    return ", ".join(phrases)


def cement_top_in_words(solution: SteadyFlow, text: Wording) -> str:
    """A clause to follow the words on a schedule. It is empty if that leaves no cement in the annulus."""
    top = top_of_cement(solution)
    if top is None:
        return ""
    clause = f", with the TOC at {text(top.highest, 'length')}"
    if any(stage.excess for stage in solution.case.operation.schedule):
        clause += f" if none of the excess is needed, and at {text(top.lowest, 'length')} if all of it is"
    return clause
