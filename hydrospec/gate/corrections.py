"""Results that an earlier release got wrong. A baseline that fails where one of them was corrected names it.

docs/upgrading.md describes each. A baseline lists the corrections that bore on a case when it was written, so those
are never given as the cause of a later change.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from hydrospec._common.arrays import or_default
from hydrospec.gate.findings import BaselineChange
from hydrospec.gate.snapshot import Snapshot
from hydrospec.quantities import FORMATION_MARGINS
from hydrospec.readers.records import Correction
from hydrospec.scenario.defaults import setting
from hydrospec.scenario.inputs.mud import Gels
from hydrospec.scenario.loading import Scenario
from hydrospec.scenario.open_hole import has_own_curves, still_open
from hydrospec.scenario.operations import tight_holes_above
from hydrospec.scenario.pilot import pilot_of
from hydrospec.scenario.plan import Plan
from hydrospec.scenario.scheme import RATHOLE, casing_scheme, set_short


class CorrectedResult(NamedTuple):
    """One correction."""

    name: str
    """Its name in baselines and in the JSON. Once released, it never changes."""
    words: str
    """What is right now, as a clause."""
    bears_on: Callable[[Scenario, Plan], bool]
    """Whether a case has the inputs that were treated wrongly."""
    moves: tuple[str, ...] = ("",)
    """How the names of the results that it moves begin. By default it may move anything."""
    only_in_release_1: bool = False
    """Whether release 2 had it right already."""
    as_released: Callable[[Plan], Plan] | None = None
    """For a correction that is too slight to fail a baseline: the case that gives the old results exactly."""


def _has_idle_motor(scenario: Scenario, plan: Plan) -> bool:
    case = plan.case
    return case.operation.drills_nothing and any(part.differential for part in case.string)


def _has_washout(scenario: Scenario, plan: Plan) -> bool:
    case = plan.case
    is_washed_out = any(interval.enlargement for interval in case.well.intervals)
    return is_washed_out and case.operation.rop is not None and setting(case, "model.cleaning") == "practice"


def _has_earlier_hole_open(scenario: Scenario, plan: Plan) -> bool:
    if plan.section is None:
        return False
    holes = still_open(casing_scheme(plan.inputs)[: plan.section.number])
    return any(has_own_curves(hole.section) or has_own_curves(plan.section) for hole in holes)


def _has_earlier_tight_hole(scenario: Scenario, plan: Plan) -> bool:
    return plan.section is not None and bool(tight_holes_above(casing_scheme(plan.inputs)[: plan.section.number]))


def _has_wider_hole_above(scenario: Scenario, plan: Plan) -> bool:
    if plan.section is None:
        return False
    return set_short(casing_scheme(plan.inputs)[: plan.section.number + 1], RATHOLE) is not None


def _has_pilot_hole(scenario: Scenario, plan: Plan) -> bool:
    case = plan.case
    return case.has_bit and pilot_of(case.well, case.string, case.bit) is not None


def _is_cemented_through_shoe_track(scenario: Scenario, plan: Plan) -> bool:
    casing = plan.section.casing if plan.section else None
    return casing is not None and casing.shoe_track is not None and plan.case.operation.only_pumps


def _with_old_float_collar(plan: Plan) -> Plan:
    """Release 2 put the half metre of the float collar above the shoe track."""
    assert plan.section is not None
    path = f"programme.{plan.section.name}.casing.shoe_track"
    return plan.with_numbers({path: or_default(plan.find(path).value, 0.0) + 0.5})


def _has_riser_in_riserless_file(scenario: Scenario, plan: Plan) -> bool:
    return plan.inputs.well.riserless and not plan.case.well.riserless


def _has_several_gels(scenario: Scenario, plan: Plan) -> bool:
    return any(Gels.last_of_several(mud.source.text("gel")) for mud in plan.case.muds.values())


def _of_table(correction: Correction) -> CorrectedResult:
    def bears_on(scenario: Scenario, plan: Plan) -> bool:
        return any(correction in table.corrections for table in scenario.tables)

    return CorrectedResult(
        correction.key, correction.value, bears_on, only_in_release_1=correction.is_of_release_1_alone
    )


def _writes_ramp(scenario: Scenario, plan: Plan) -> bool:
    return plan.case.operation.ramp_time is not None


CORRECTIONS = [
    CorrectedResult(
        name="pilot-hole",
        words="the hole below a reamer is the size of the bit",
        bears_on=_has_pilot_hole,
    ),
    CorrectedResult(
        name="float-collar",
        words="the plug lands at the top of the `shoe_track`, and not half a metre above it",
        bears_on=_is_cemented_through_shoe_track,
        as_released=_with_old_float_collar,
    ),
    CorrectedResult(
        name="several-gels",
        words="`gel: 7/11` is a gel of 11, and no fraction",
        bears_on=_has_several_gels,
    ),
    CorrectedResult(
        name="riser-of-section",
        words="a section's `riser` is in place even if the file says `well.riserless`",
        bears_on=_has_riser_in_riserless_file,
    ),
    *map(_of_table, Correction),
    CorrectedResult(
        name="braking-wave",
        words="the wave of starting the string is still there when it brakes",
        bears_on=_writes_ramp,
        moves=(
            "pore_margin through trip",
            "fracture_margin through trip",
            "pore_margin through run-casing",
            "fracture_margin through run-casing",
        ),
    ),
    CorrectedResult(
        name="idle-motor",
        words="with `rop: 0` a motor adds no differential",
        bears_on=_has_idle_motor,
        only_in_release_1=True,
    ),
    CorrectedResult(
        name="washout-cleaning",
        words="a washout no longer lowers the velocity that hole cleaning needs",
        bears_on=_has_washout,
        moves=("cuttings.",),
    ),
    CorrectedResult(
        name="open-hole-curves",
        words="a section's pressure curves apply for as long as its hole is open",
        bears_on=_has_earlier_hole_open,
        moves=FORMATION_MARGINS,
    ),
    CorrectedResult(
        name="open-hole-tight",
        words="a section's tight hole is there for as long as its hole is open",
        bears_on=_has_earlier_tight_hole,
    ),
    CorrectedResult(
        name="open-hole-size",
        words="the hole below a casing that is set short keeps its size in the next section",
        bears_on=_has_wider_hole_above,
    ),
]


def bearing_on(scenario: Scenario, plan: Plan) -> list[CorrectedResult]:
    return [correction for correction in CORRECTIONS if correction.bears_on(scenario, plan)]


def as_stored(plan: Plan, stored: Snapshot, corrections: Iterable[CorrectedResult]) -> Plan:
    """The case without the slight corrections that its baseline is older than, or `plan` itself if it has none."""
    for correction in corrections:
        if correction.as_released and correction.name not in stored.corrections:
            plan = correction.as_released(plan)
    return plan


def names_to_store(corrections: Iterable[CorrectedResult]) -> tuple[str, ...]:
    """A baseline of release 1 is known by its form, so the corrections that release 2 made need no mention."""
    return tuple(correction.name for correction in corrections if not correction.only_in_release_1)


def name_corrections(changes: list[BaselineChange], stored: Snapshot, corrections: Iterable[CorrectedResult]) -> None:
    """Add to each failing change the corrections that move its result, and that the baseline may be older than."""
    is_of_release_1 = stored.limits is None
    for correction in corrections:
        if correction.name in stored.corrections or (correction.only_in_release_1 and not is_of_release_1):
            continue
        for change in changes:
            if not change.passed and (change.quantity or "").startswith(correction.moves):
                change["correction"] = change.correction or correction.name
                change["message"] = f"{change.message}; a correction may be the cause: {correction.words}"
