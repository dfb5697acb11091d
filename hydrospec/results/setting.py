"""The mud, the flow and the hole that a verdict is for. A value that was inherited by mistake shows here."""

from hydrospec.activities.base import Wording
from hydrospec.activities.steady_flow import SteadyFlow


def setting_in_words(solution: SteadyFlow, text: Wording) -> str:
    """Such as "in 'obm' of 1.52 sg, at 3,400 l/min, in a hole that is taken as vertical"."""
    case = solution.case
    phrases = [f"in '{case.mud_name}' of {text(case.mud.density, 'density')}"]
    if case.flow_rate > 0:
        phrases.append(f"at {text(case.flow_rate, 'flow_rate')}")
    if not case.well.survey:
        phrases.append("in a hole that is taken as vertical")
    if case.well.riserless:
        phrases.append("with no riser, and returns to the seabed")
    return ", ".join(phrases)
