"""A scenario at a glance: a row for each section or case, and one verdict."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

from hydrospec.activities.catalogue import activity_named
from hydrospec.activities.drill import Drilling
from hydrospec.activities.steady import SteadyCirculation
from hydrospec.quantities import FORMATION_MARGINS
from hydrospec.results.case_record import CaseRecord
from hydrospec.views.blocks import Column, Table

AnyCase = TypeVar("AnyCase", bound=CaseRecord)

_HEADLINE = ("flow_rate", "spp", "bhcp", "ecd", "shoe_ecd", "expected_error")
_COLUMNS = (
    Column("Hole", "hole", "diameter"),
    Column("To", "bit_depth", "length"),
    Column("Mud", "density", "density"),
    Column("Flow", "flow_rate", "flow_rate"),
    Column("Pump liner", "liner", "diameter", 2),
    Column("Pumps", "each_spm", "spm"),
    Column("Nozzles", "nozzles"),
    Column("SPP", "spp", "pressure"),
    Column("Shoe ECD", "shoe_ecd", "density"),
    Column("Bottom ECD", "ecd", "density"),
    Column("±", "expected_error", "density"),
    Column("Back pressure", "back_pressure", "pressure"),
    Column("Min margin", "margin", "density"),
    Column("Set by", "set_by"),
    Column("Trip", "trip_speed", "velocity"),
    Column("Limits", "verdict"),
)


class Verdict(NamedTuple):
    """The verdict on a whole scenario, in a sentence. `state` is pass, breach or none."""

    state: str
    text: str


def is_programme(cases: Sequence[CaseRecord]) -> bool:
    return any(case.plan.section for case in cases)


def by_section(cases: Sequence[AnyCase]) -> list[list[AnyCase]]:
    """The cases of each section of a programme, with its drilling first. Any other case stands alone."""
    return [list(group) for _, group in groupby(cases, key=section_title)]


def section_title(case: CaseRecord) -> str:
    """The name of the case that drills this case's section. Its casing run and cement job add a suffix to that."""
    if case.section is None or case.name == case.section or case.name.endswith(f": {case.section}"):
        return case.name
    return case.name.rpartition(": ")[0]


def outcome_word(cases: Sequence[CaseRecord]) -> str | None:
    """The verdict on some cases, for a cell of a table. None if nothing is checked."""
    if _breached_limits(cases):
        return "BREACH"
    if any(case.incomplete for case in cases):
        return "INCOMPLETE"
    if any(case.limits for case in cases):
        return "pass"
    return None


def _breached_limits(cases: Sequence[CaseRecord]) -> set[str]:
    names = set()
    for case in cases:
        for limit in case.limits:
            if not limit.passed:
                names.add(limit.name)
    return names


def _limit_counts(cases: Sequence[CaseRecord]) -> tuple[int, int]:
    """How many limits are breached, and how many there are. A limit counts once, however many cases it applies to."""
    names: set[str] = set()
    for case in cases:
        names.update(limit.name for limit in case.limits)
    return len(_breached_limits(cases)), len(names)


def section_tally(cases: Sequence[CaseRecord]) -> str:
    """Such as "3 of 4 sections fail". A section fails if its drilling, its casing run or its cement job does."""
    sections = {case.section for case in cases}
    failing = {case.section for case in cases if case.incomplete or _breached_limits([case])}
    if len(sections) == 1:
        return "the section fails" if failing else "the section passes"
    if not failing and len(sections) == 2:
        return "both sections pass"
    if not failing:
        return f"all {len(sections)} sections pass"
    return f"{len(failing)} of {len(sections)} sections {'fails' if len(failing) == 1 else 'fail'}"


def verdict_of(cases: Sequence[CaseRecord]) -> Verdict:
    breached, count = _limit_counts(cases)
    is_incomplete = any(case.incomplete for case in cases)
    if is_programme(cases) and (breached or is_incomplete):
        text = f"{section_tally(cases).capitalize()}."
        if is_incomplete:
            text += " The plan is incomplete."
        return Verdict("breach", text)
    if breached:
        limits = "limit" if count == 1 else "limits"
        return Verdict("breach", f"{breached} of {count} {limits} breached.")
    if is_incomplete:
        return Verdict("breach", "The plan is incomplete.")
    if not count:
        return Verdict("none", "No limits are set, so nothing is checked.")
    text = "The limit is met" if count == 1 else f"All {count} limits are met"
    if is_programme(cases):
        text = section_tally(cases).capitalize()
    if any(case.limit_table.higher_up for case in cases):
        return Verdict("pass", f"{text} at the stated depth, but a limit is breached higher up.")
    if any(case.critical_assumptions for case in cases):
        text += ", but only on a critical assumption"
    sentences = [text, *map(str.capitalize, dangers_in(cases))]
    return Verdict("pass", f"{'. '.join(sentences)}.")


def dangers_in(cases: Sequence[CaseRecord]) -> list[str]:
    """Those that any of these cases has, each once."""
    return list(dict.fromkeys(danger for case in cases for danger in case.dangers))


def done_in(case: CaseRecord) -> list[str]:
    """The activities during which the case's limits are checked, in a word each."""
    activities = case.limit_table.checked
    if case.limits and case.flow_rate and Drilling not in activities:
        activities = [SteadyCirculation, *activities]
    return [kind.doing_in(case.plan) for kind in activities]


def headline(case: CaseRecord) -> dict[str, float | None]:
    """The flow and the pressures that stand for a case. A job's are its peaks, and a trip alone has none."""
    row = case.as_row(missing=None)
    return {key: row[key] for key in _HEADLINE}


def peaks_note(cases: Sequence[CaseRecord]) -> str:
    if any(case.plan.case.operation.only_pumps for case in cases):
        return "The pressures of a pump schedule are its peaks."
    return ""


def nozzle_text(sizes: Sequence[float]) -> str:
    """Such as "3x20 + 1x16"."""
    groups = []
    for size, nozzles in groupby(f"{size:.4g}" for size in sizes):
        groups.append(f"{len(list(nozzles))}x{size}")
    return " + ".join(groups)


def overview(cases: Sequence[CaseRecord], units: Mapping[str, str]) -> Table:
    groups = by_section(cases)
    rows = [_row(group) for group in groups]
    first_cases = [group[0] for group in groups]

    notes = []
    if any(row["expected_error"] for row in rows):
        notes.append("± is the ECD uncertainty.")
    notes.append(peaks_note(first_cases))
    if any(row["margin"] is not None for row in rows):
        notes.append(
            "The minimum margin is to pore, collapse or fracture pressure, through everything that is checked."
        )
    if any(case.get("spm") and case.plan.case.pump.count > 1 for case in first_cases):
        notes.append("The speed is that of each pump.")
    title = "Section" if is_programme(cases) else "Case"
    return Table.of("", [Column(title, "name"), *_COLUMNS], rows, units, " ".join(filter(None, notes)))


def _row(group: Sequence[CaseRecord]) -> dict[str, Any]:
    """The figures are those of the first case, which drills the section. The margin and verdict are of them all."""
    first = group[0]
    case = first.plan.case
    show = first.show
    margin, set_by = _least_margin(group)
    row: dict[str, Any] = {
        "name": section_title(first),
        "hole": first.bit.diameter,
        "bit_depth": first.bit_depth,
        "density": first.density,
        **headline(first),
        "liner": show(case.pump.liner, "diameter"),
        "margin": margin,
        "set_by": set_by,
        "trip_speed": show(case.operation.trip_speed, "velocity"),
        "verdict": outcome_word(group),
    }
    if first.plan.section and first.plan.section.is_tie_back:
        row["hole"] = None
    elif first.plan.section:
        row["hole"] = show(case.well.intervals[-1].gauge, "diameter")
    if first.managed_pressure is not None:
        row["back_pressure"] = max(first.managed_pressure.back_pressure, first.managed_pressure.static_back_pressure)
    if first.get("spm"):
        row["each_spm"] = first.spm / case.pump.count
    if first.bit.nozzles:
        row["nozzles"] = nozzle_text(first.bit.nozzles)
    elif case.bit.tfa is not None:
        row["nozzles"] = show.text(case.bit.tfa, "area", 3)
    return row


def _least_margin(group: Sequence[CaseRecord]) -> tuple[float | None, str | None]:
    """The least margin to a pressure curve in some cases, and its cause, as in "pore, tripping"."""
    least = None
    cause = None
    for case in group:
        for limit in case.limits:
            if limit.quantity not in FORMATION_MARGINS or limit.value is None:
                continue
            if least is None or limit.value < least:
                least = limit.value
                doing = activity_named(limit.at.activity).doing_in(case.plan)
                cause = f"{limit.quantity.removesuffix('_margin')}, {doing}"
    return least, cause
