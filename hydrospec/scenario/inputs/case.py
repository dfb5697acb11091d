"""One case of a scenario, validated and in SI.

A numeric field holds a float. In a batch it may hold an array instead, with one value for each operating point.
"""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from hydrospec._common.arrays import Num
from hydrospec.scenario.activity_names import DRILL, PUMP, RUN_CASING, TRIP
from hydrospec.scenario.inputs.equipment import Bit, Component, Parts
from hydrospec.scenario.inputs.faults import ANY_FAULT, Fault
from hydrospec.scenario.inputs.fields import OneOf, Text
from hydrospec.scenario.inputs.groups import Group, Items, Named
from hydrospec.scenario.inputs.kick import DesignKick
from hydrospec.scenario.inputs.limits import Allowance, Bounds, MinMax, PerResult, Tolerance
from hydrospec.scenario.inputs.measure import Measure
from hydrospec.scenario.inputs.model import Cuttings, Model
from hydrospec.scenario.inputs.mud import Mud
from hydrospec.scenario.inputs.operation import Operation
from hydrospec.scenario.inputs.rig import Pump, Surface
from hydrospec.scenario.inputs.spec import Spec
from hydrospec.scenario.inputs.studies import Distribution, Distributions, Studies
from hydrospec.scenario.inputs.waivers import Waivers
from hydrospec.scenario.inputs.well import Well
from hydrospec.scenario.text.nodes import Ready

_USUAL_KICK = DesignKick.model_construct()

FORMATS = ("1", "2")
FORMAT = OneOf("The version of the format, which sets the defaults.", *FORMATS)


class Measured(Spec):
    """What the rig's gauges read."""

    spp: Annotated[float | None, Measure("pressure", "Standpipe pressure.", usual=(1e4, 3e8))] = None
    ecd: Annotated[float | None, Measure("density", "ECD at the bit.")] = None
    temperature: Annotated[float | None, Measure("temperature", "In the annulus at the bit, circulating.")] = None


class Regression(Spec):
    """How `check` compares results with the baseline."""

    tolerance: Annotated[dict[str, Tolerance], PerResult("How far each result may move.", Allowance)] = {}


class Checks(Spec):
    """How strictly a case is checked. The defaults are those of the file's format."""

    drilling: Annotated[
        str | None,
        OneOf("Where drilling limits apply: at the stated depth, or from the last shoe.", "bottom", "section"),
    ] = None
    doubts: Annotated[
        str | None, OneOf("What is done with input that is probably a mistake, and unsafe if so.", "warn", "refuse")
    ] = None
    waive: Annotated[dict[str, str], Waivers("Checks to leave out, by name, each with its reason.")] = {}


class CaseKeys(Spec):
    """The keys that describe one operation. The top of a file, its cases and the sections of a programme have them."""

    group: Annotated[str | None, Text("Cases of one group are left out together in a calibration.")] = None
    muds: Annotated[dict[str, Mud], Named("The muds, by name.")] = {}
    well: Annotated[Well, Group("The hole.")] = Well.model_construct()
    string: Annotated[Sequence[Component], Parts("The drill string from the top down, or a tally file.")] = ()
    bit: Annotated[Bit, Group("The bit. A string that ends in casing needs none.")] = Bit.model_construct()
    surface: Annotated[Surface | None, Group("Surface equipment. Default: no loss.")] = None
    pump: Annotated[Pump, Group("The mud pumps.")] = Pump.model_construct()
    operation: Annotated[Operation, Group("The flow rate, and what else the rig is doing.")] = (
        Operation.model_construct()
    )
    model: Annotated[Model, Group("The rheology and the method.")] = Model.model_construct()
    cuttings: Annotated[Cuttings, Group("The cuttings, used with `operation.rop`.")] = Cuttings.model_construct()
    faults: Annotated[
        Sequence[Fault], Items("Troubles to solve the well with.", variants=ANY_FAULT, named=True, may_be_empty=True)
    ] = ()
    kick: Annotated[DesignKick | None, Group("The gas kick to plan for. It asks for well control.")] = None
    measured: Annotated[Measured, Group("What the gauges read.", batched=False)] = Measured.model_construct()
    limits: Annotated[dict[str, Bounds], PerResult("The least and greatest that results may be.", MinMax)] = {}
    checks: Annotated[Checks, Group("How strictly the case is checked.")] = Checks.model_construct()
    regression: Annotated[Regression, Group("Tolerances for `check`.")] = Regression.model_construct()
    uncertainty: Annotated[dict[str, Distribution], Distributions("A distribution for each uncertain path.")] = {}
    studies: Annotated[Studies, Group("Studies for the report.", batched=False)] = Studies.model_construct()


class Case(CaseKeys):
    """A well, a string, a mud and a flow rate: one operation, with everything that it inherits written out."""

    REQUIRED = ("muds", "well", "string", "operation")
    hydrospec: Annotated[str, FORMAT] = "1"

    @property
    def mud_name(self) -> str:
        return self.operation.mud or next(iter(self.muds))

    @property
    def mud(self) -> Mud:
        return self.muds[self.mud_name]

    def waives(self, check: str) -> bool:
        """Whether `checks.waive` names this one of `WAIVABLE`."""
        return check in self.checks.waive

    @property
    def runs_casing(self) -> bool:
        """Whether the string ends in casing, with or without floats below it."""
        return next((part.type for part in reversed(self.string) if part.type != "float"), "") == "casing"

    @property
    def first_stage(self) -> "Case | None":
        """The first stage of a cement job as a case of its own, if this is the second."""
        first = self.operation.first_stage
        if first is None:
            return None
        operation = self.operation.without("first_stage").having(
            schedule=first.worked_out(first.schedule, "schedule"), bit_depth=first.worked_out(first.shoe, "shoe")
        )
        return self.having(string=first.worked_out(first.string, "string"), operation=Ready(operation, first.where))

    @property
    def has_reamer(self) -> bool:
        return any(part.type == "reamer" for part in self.string)

    @property
    def opens_the_hole(self) -> bool:
        """Whether the string drills a hole that is wider than its bit."""
        return self.bit.bicentre or self.has_reamer

    @property
    def has_bit(self) -> bool:
        return self.bit.nozzles is not None or self.bit.tfa is not None

    @property
    def activity(self) -> str:
        """What the case is chiefly about: drill, trip, run-casing or pump."""
        if self.operation.circulates and self.has_bit:
            return DRILL
        if self.operation.schedule:
            return PUMP
        if self.runs_casing:
            return RUN_CASING
        return TRIP

    @property
    def flow_rate(self) -> Num:
        rate, spm, displacement = self.operation.flow_rate, self.operation.spm, self.pump.displacement
        if rate is not None:
            return rate
        if spm is None:
            return 0.0
        return math.nan if displacement is None else spm * displacement

    @property
    def hole_depth(self) -> Num:
        return self.well.intervals[-1].bottom if self.operation.hole_depth is None else self.operation.hole_depth

    @property
    def bit_depth(self) -> Num:
        return self.hole_depth if self.operation.bit_depth is None else self.operation.bit_depth

    @property
    def design_kick(self) -> DesignKick:
        """The `kick`, or the usual one if only a limit asks for well control."""
        return self.kick or _USUAL_KICK

    @property
    def asks_for_well_control(self) -> bool:
        return self.kick is not None or any(name.startswith(("kick.", "kill.")) for name in self.limits)

    @property
    def why_no_shut_in(self) -> str | None:
        """Why the case can take no kick to be shut in, or None if it can."""
        if self.activity != DRILL:
            return "the case does not drill"
        if self.well.riserless:
            return "a riserless hole cannot be shut in"
        for wall in self.well.walls:
            if wall.interval.type == "open-hole" and np.any(wall.top < self.hole_depth):
                return None
        return "there is no open hole"

    @property
    def has_kick_tolerance(self) -> bool:
        return self.asks_for_well_control and bool(self.well.fracture_pressure) and not self.why_no_shut_in

    @property
    def has_kill(self) -> bool:
        return self.design_kick.volume is not None and not self.why_no_shut_in

    @property
    def has_riser_margin(self) -> bool:
        well = self.well
        is_subsea = well.water_depth is not None and well.riser_depth is not None
        return is_subsea and bool(well.pore_pressure) and not self.why_no_shut_in

    @property
    def fixed_length(self) -> Num:
        """The length of the string, less its `fill` component."""
        return sum((part.length for part in self.string if not isinstance(part.length, str)), 0.0)
