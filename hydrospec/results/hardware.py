"""What a plan leaves unsaid of its casing or its reamer, where the simpler shape gives the lower pressure."""

from collections.abc import Iterator

from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.equipment import Component
from hydrospec.scenario.pilot import below_reamer, pilot_of

TAKEN_AS_FLUSH = "The casing is taken as flush, with no couplings or centralisers."

_NEAR_WELLHEAD = 60.0
"""In m: a casing whose top is this near to the wellhead hangs from it, and is no liner."""
_LONGEST_JOINT = 15.0
"""In m: a part that is no longer than this has no couplings along it."""


def hardware_warnings(case: Case) -> Iterator[str]:
    liner = _liner_without_hanger(case)
    if liner:
        yield (
            f"'{liner.name}' is a liner with no hanger, which is often the tightest place in the annulus, so surge "
            "and ECD may read low; give its `hanger: {od, length}`, or in a `string` a component for it"
        )
    if _lacks_pilot_hole(case):
        yield (
            "the parts below the reamer are taken to be in the opened hole, so the ECD may read low; give the hole "
            "its `pilot`, or the bit a `size` that those parts fit in"
        )


def is_taken_as_flush(case: Case) -> bool:
    """Whether it runs or cements any casing whose couplings are not given."""
    if not case.runs_casing:
        return False
    for part in case.string:
        is_jointed = isinstance(part.length, str) or part.length > _LONGEST_JOINT
        if part.type == "casing" and is_jointed and part.tool_joint is None and not is_hanger(part):
            return True
    return False


def is_hanger(part: Component) -> bool:
    return "hanger" in part.name.lower() or "packer" in part.name.lower()


def _liner_without_hanger(case: Case) -> Component | None:
    """A part at the top of the liner is taken for its hanger if it is named so, or is short and wider than the rest."""
    if not case.runs_casing or any(is_hanger(part) for part in case.string):
        return None
    lengths = []
    for part in case.string:
        lengths.append(case.bit_depth - case.fixed_length if isinstance(part.length, str) else part.length)
    first = [part.type for part in case.string].index("casing")
    wellhead = case.well.seabed if case.well.water_depth is not None else 0.0
    if sum(lengths[:first]) < wellhead + _NEAR_WELLHEAD:
        return None
    for index in (first - 1, first):
        below = case.string[index + 1 :]
        if below and lengths[index] < _NEAR_WELLHEAD and case.string[index].od > below[0].od:
            return None
    return case.string[first]


def _lacks_pilot_hole(case: Case) -> bool:
    """Whether a reamer opens the hole, and there is no usable size for the hole below it."""
    *above, hole = case.well.intervals
    if not (case.has_bit and hole.type == "open-hole" and below_reamer(case.string)):
        return False
    if pilot_of(case.well, case.string, case.bit):
        return False
    if case.bit.diameter is not None:
        return bool(case.bit.diameter < hole.gauge * 0.999)
    return hole.pilot is None and any(wall.type != "open-hole" and wall.gauge < hole.gauge for wall in above)
