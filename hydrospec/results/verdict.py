"""The table of limits in display units, and its cells in words."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from hydrospec._common.containers import Listing
from hydrospec.activities.base import Omission
from hydrospec.activities.catalogue import activity_named
from hydrospec.activities.drill import Drilling
from hydrospec.activities.limits import Worst
from hydrospec.activities.pump.activity import Pumping
from hydrospec.quantities import quantity_named
from hydrospec.results.display import Display
from hydrospec.results.limit_table import Cell, LimitTable
from hydrospec.results.shapes import LimitResult, Moment, Shortcoming, VerdictCell, VerdictRow
from hydrospec.units import difference
from hydrospec.views.blocks import Amount


def limit_result(worst: Worst, show: Display, error: float | None = None) -> LimitResult:
    """`error` is the uncertainty of an equivalent density."""
    limit = worst.limit
    return LimitResult(
        name=limit.name,
        label=limit.label,
        quantity=limit.quantity,
        kind=limit.kind,
        side=limit.side,
        limit=show(limit.bound, limit.kind),
        value=show(worst.value, limit.kind),
        margin=show(worst.margin, difference(limit.kind)),
        passed=bool(worst.passed),
        at=_moment(worst, show),
        expected_error=show(error, "density"),
    )


def _moment(worst: Worst, show: Display) -> Moment:
    fields: dict[str, Any] = {"activity": worst.activity, "bit_depth": worst.bit_depth}
    if worst.time is not None:
        fields["time"] = worst.time
    if worst.progress is not None:
        fields |= worst.progress._asdict()
    place = worst.place
    if place is None:
        return show.fields(Moment, **fields, md=None, tvd=None, formation=None)
    fields.update(md=place.md, tvd=place.tvd, formation=place.formation)
    if place.gradient is not None:
        inwards = -1 if worst.limit.quantity == "fracture_margin" else 1
        fields["pumps_off"] = worst.activity == Drilling.name and place.added == 0
        fields["emw"] = place.gradient + inwards * worst.value
        fields["gradient"] = place.gradient
        fields["leak_off"] = place.is_leak_off
        fields["allowed"] = place.gradient + inwards * worst.limit.bound
    return show.fields(Moment, **fields)


def verdict_rows(table: LimitTable, show: Display) -> Listing[VerdictRow]:
    """The whole table, as the JSON gives it."""
    rows = Listing[VerdictRow]()
    for limit, row in table.rows.items():
        cells = Listing(_verdict_cell(kind.name, cell, show) for kind, cell in row.items())
        rows.append(
            VerdictRow(
                name=limit.name,
                quantity=limit.quantity,
                kind=limit.kind,
                side=limit.side,
                limit=show(limit.bound, limit.kind),
                activities=cells,
            )
        )
    return rows


def _verdict_cell(activity: str, cell: Cell, show: Display) -> VerdictCell:
    if isinstance(cell, str):
        return VerdictCell(name=activity, value=None, margin=None, passed=None, at=None, reason=cell)
    worst = limit_result(cell, show)
    return VerdictCell(
        name=activity, value=worst.value, margin=worst.margin, passed=worst.passed, at=worst.at, reason=None
    )


def shortcoming(omission: Omission) -> Shortcoming:
    """Of an omission that makes the plan incomplete."""
    failure = omission.failure
    assert failure is not None
    file = Path(failure.file).as_posix() if failure.file and failure.line else None
    return Shortcoming(
        name=omission.check, message=failure.message, remedy=failure.remedy, file=file, line=failure.line or None
    )


def with_remedy(found: Shortcoming) -> str:
    """A shortcoming as a sentence, after its place if it has one."""
    sentence = f"{found.message}. Remedy: {found.remedy}."
    if found.file is None:
        return sentence
    return f"{found.file}:{found.line}: {sentence}"


def when(at: Moment, units: Mapping[str, str]) -> str:
    """Such as "tripping at 3,050 ft", or "pumping at 52.0 min"."""
    doing = activity_named(at.activity).words.doing
    if "time" in at:
        return f"{doing} at {Amount.of(at.time, 'time', units)}"
    return f"{doing} at {Amount.of(at.bit_depth, 'length', units)}"


def limit_amount(limit: LimitResult, value: float | None, units: Mapping[str, str]) -> Amount | None:
    """A value of the limit's kind, with a fraction as a percentage."""
    known = quantity_named(limit.quantity)
    if known and known.fraction and value is not None:
        return Amount.of(100 * value, "%", units)
    return Amount.of(value, limit.kind, units)


def breach(limit: LimitResult, units: Mapping[str, str]) -> str:
    """The sentence on a breached limit, and the path of the input that sets the limit."""
    return f"{breach_sentence(limit, units)} ({limit.name})"


def breach_sentence(limit: LimitResult, units: Mapping[str, str]) -> str:
    """What exceeds what, by how much, where, and during which operation."""
    ending = where_and_when(limit.at, units)
    margin = limit_amount(limit, limit.margin, units)
    if limit.value is None or margin is None:
        return f"{limit.label} has no value to compare with {_bound(limit, units)}{ending}"
    size = f"{abs(margin):,.0f}" if abs(margin) >= 100 else f"{abs(margin):.3g}"
    excess = f"{size} {margin.unit}".strip()
    return f"{_comparison(limit, units)} by {excess}{ending}"


def where_and_when(at: Moment, units: Mapping[str, str]) -> str:
    """The end of a sentence, such as " at 6,000 ft in Weak Sand, 310 bbl into the displacement"."""
    return f"{_place(at, units)}, {during(at, units)}"


def _bound(limit: LimitResult, units: Mapping[str, str]) -> str:
    return f"the {limit.side}imum of {limit_amount(limit, limit.limit, units)}"


def _comparison(limit: LimitResult, units: Mapping[str, str]) -> str:
    """Such as "ECD 12.03 ppg exceeds the fracture gradient of 11.20 ppg"."""
    at = limit.at
    if "emw" not in at or limit.side == "max":
        verb = "exceeds" if limit.side == "max" else "is below"
        label = limit.label
        if "," in label:
            label = f"{label.replace(', ', ' (', 1)})"
        return f"{label} {limit_amount(limit, limit.value, units)} {verb} {_bound(limit, units)}"

    emw, gradient, allowed = (Amount.of(at[key], "density", units) for key in ("emw", "gradient", "allowed"))
    if limit.quantity == "fracture_margin":
        subject = f"ECD {emw} exceeds"
        curve = f"the leak-off of {gradient}" if at.leak_off else f"the fracture gradient of {gradient}"
    else:
        subject = f"EMW {emw} is below"
        curve = f"the {limit.quantity.removesuffix('_margin')} pressure of {gradient}"
    if not limit.limit:
        return f"{subject} {curve}"
    return f"{subject} the allowed {allowed} ({curve}, with a margin of {limit_amount(limit, limit.limit, units)})"


def _place(at: Moment, units: Mapping[str, str]) -> str:
    """Such as " at 12,400 ft (11,750 ft TVD) in Wolfcamp A". It is empty for a result that has no place."""
    if at.md is None:
        return ""
    md = str(Amount.of(at.md, "length", units))
    tvd = str(Amount.of(at.tvd, "length", units))
    words = f" at {md}"
    if tvd != md:
        words += f" ({tvd} TVD)"
    if at.formation:
        words += f" in {at.formation}"
    return words


def during(at: Moment, units: Mapping[str, str]) -> str:
    """Such as "while tripping at 3,050 ft", or "310 bbl into the displacement"."""
    if "stage" in at:
        return f"{Amount.of(at.pumped, 'volume', units)} into {at.stage}"
    if at.get("pumps_off"):
        return f"with the pumps off while {when(at, units)}"
    if "time" not in at:
        if str(Amount.of(at.md, "length", units)) == str(Amount.of(at.bit_depth, "length", units)):
            return f"while {activity_named(at.activity).words.doing}"
        return f"while {when(at, units)}"
    if at.activity != Pumping.name:
        return when(at, units)
    if at.time:
        return "at rest after the schedule"
    return "before the schedule starts"


def warnings(table: LimitTable, show: Display) -> Iterator[str]:
    for worst in table.higher_up:
        sentence = breach(limit_result(worst, show), show.units)
        yield f"a limit is breached higher up, which `hydrospec: 2` would fail: {sentence}"
    for kind, breaches in table.warned_of.items():
        for worst in breaches:
            sentence = breach(limit_result(worst, show), show.units)
            yield f"`hydrospec: 2` would fail the check `{kind.check}`: {sentence}"
    for kind, obstacle in table.obstacles.items():
        yield f"{kind.words.noun} is not checked: {obstacle}"
