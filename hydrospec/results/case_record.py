"""The fields of a case's result. `case.py` works them out."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any

from hydrospec._common.containers import LazyFields, Listing
from hydrospec._common.field_help import Internal
from hydrospec.activities.circulation import Circulation
from hydrospec.quantities import FORMATION_MARGINS, GROUPS, QUANTITIES, Quantities, Quantity
from hydrospec.results.display import Display
from hydrospec.results.limit_table import LimitTable
from hydrospec.results.limits import all_limits
from hydrospec.results.managed_pressure import ManagedPressure
from hydrospec.results.shapes import (
    Amounts,
    FlowSection,
    FormationMargin,
    LimitResult,
    Measurements,
    ModelUsed,
    PortFlow,
    ProfilePoint,
    Shoe,
    Shortcoming,
    SlowRate,
    VerdictRow,
)
from hydrospec.scenario.plan import Plan

_TRUE_WITHOUT_FLOW = ("pumping", "volumes", "strokes", "bit.tfa", "bit.diameter", "bit.nozzles")
"""The results that are as true of a cement job or a casing run as they are of steady circulation."""
_OTHER_STEADY_FIGURES = ("head_imbalance", "spm")


class CaseRecord(LazyFields, Quantities[float, float | None]):
    """What the tables of a case are made from."""

    name: Annotated[str, Quantity("", "Case")]
    """Its name."""
    section: str | None
    """The section of a programme that the case belongs to."""
    activity: str
    """What the case is chiefly about: drill, trip, run-casing or pump."""
    model: ModelUsed
    mud: str
    """The name of the mud that fills the hole."""
    density: Annotated[float, Quantity("density", "Mud weight")]
    bit_depth: Annotated[float, Quantity("length", "Bit depth", "spp")]
    bit_tvd: Annotated[float, Quantity("length", "Bit TVD", "ecd")]
    expected_error: Annotated[float, Quantity("density", "ECD uncertainty")]
    """Either way, at the bit. A case with no steady flow has that of its peak ECD, or of its worst margin."""
    head_imbalance: Annotated[float, Quantity("pressure", "Head imbalance")]
    """How much more the column of the returns weighs than the column going in."""
    spm: Annotated[float, Quantity("spm", "Pump speed")]
    """Of all pumps together. Only a case that gives the pump's size has it."""
    riser_margin_density: Annotated[float | None, Quantity("density", "Mud weight for a riser margin of zero")]
    slow_rates: Listing[SlowRate]
    ecd_parts: Amounts
    """The densities that add up to the ECD at the bit, by their cause."""
    shoes: Listing[Shoe]
    ports: Listing[PortFlow]
    margins: Listing[FormationMargin]
    measured: Measurements | None
    limits: Listing[LimitResult]
    """Each limit that applies to the case, at its worst."""
    verdict: Listing[VerdictRow]
    """Every limit against every activity: its worst value there, or the reason why it does not apply."""
    incomplete: Listing[Shortcoming]
    """What the plan leaves unchecked and may not. Any entry fails the case."""
    checked: list[str]
    """The activities during which the limits were checked, in words."""
    not_checked: list[str]
    """What a pass does not cover, and why."""
    assumptions: list[str]
    """The inputs that may flatter a result with a limit, because they are left out or are taken on trust."""
    critical_assumptions: list[str]
    """A sentence on each of those without which a limit would be breached, with that breach."""
    dangers: list[str]
    """What a driller would stop for but the limits allow, in a few words each, such as a hole that is not cleaned."""
    waivers: dict[str, str]
    """The reason for each check that is waived, by its name. Each is in `not_checked` too."""
    managed_pressure: ManagedPressure | None
    """How far the case relies on the choke. It is None if there is no back pressure."""
    advice: list[str]
    """What the verdict should mention, though no limit fails on it."""
    critical_gel_strength: Annotated[float | None, Quantity("stress", "Critical static gel strength")]
    """Of a cement job: the gel strength at which the setting cement first lets pore pressure overcome it."""
    sections: Listing[FlowSection]
    """The parts of the circuit, in the order of flow."""
    profile: Listing[ProfilePoint]
    defaults: list[str]
    """The values that the scenario left to hydrospec."""
    warnings: list[str]
    """What is probably a mistake, and which figures to be wary of."""

    plan: Internal[Plan]
    solution: Internal[Circulation]
    show: Internal[Display]
    circulates = True
    """Whether the case has a steady flow. One that only trips or pumps a schedule has none."""

    @cached_property
    def limit_table(self) -> LimitTable:
        """The verdict in SI, from which `limits`, `verdict`, `checked` and `not_checked` are read."""
        return LimitTable(self.solution, all_limits(self.plan))

    @property
    def passed(self) -> bool:
        """Whether every limit is met, and the plan is complete."""
        return all(limit.passed for limit in self.limits) and not self.incomplete

    def as_row(self, missing: float | None = math.nan) -> Mapping[str, Any]:
        """A cement job or a casing run has no steady flow, and must not be shown as the well at rest.

        Its row has the peaks of its schedule, its least margins, and `missing` for any other result that moves.
        """
        if self.circulates:
            return self
        row = dict(self.items())
        peaks = self.get("pumping", {})
        for name, value in self.items():
            if name in QUANTITIES or name in _OTHER_STEADY_FIGURES:
                row[name] = peaks.get(f"max_{name}", missing)
            elif name in GROUPS and name not in _TRUE_WITHOUT_FLOW:
                row[name] = dict(value)
                for key in value:
                    if f"{name}.{key}" not in _TRUE_WITHOUT_FLOW:
                        row[name][key] = missing
        row["ecd_parts"] = dict.fromkeys(self.ecd_parts, missing)
        if not peaks:
            # Moving the string does not change the mud that is in the hole.
            row.update(esd=self.esd, hydrostatic=self.hydrostatic, expected_error=missing)
        for name in FORMATION_MARGINS:
            margins = [limit.value for limit in self.limits if limit.quantity == name and limit.value is not None]
            row[name] = min(margins, default=missing)
        return row
