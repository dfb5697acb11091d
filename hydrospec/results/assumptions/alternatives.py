"""A case without one of its assumptions.

Where an input is left out, the alternative gives it a usual value. That value only decides whether the assumption is
called critical. No result and no verdict depends on it.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hydrospec import units
from hydrospec._common.arrays import Num
from hydrospec.activities.base import Activity, Wording
from hydrospec.activities.catalogue import ACTIVITIES
from hydrospec.activities.drill import Drilling
from hydrospec.activities.gel import StartingPumps
from hydrospec.activities.off_bottom import LoadedConnection
from hydrospec.activities.pump.activity import Pumping
from hydrospec.activities.steady import SteadyCirculation
from hydrospec.activities.steady_flow import SteadyFlow
from hydrospec.activities.trip.activity import Tripping
from hydrospec.activities.trip.assumed import USUAL_RAMP_TIME, HotTrip
from hydrospec.activities.well_control.kick import TakingKick
from hydrospec.activities.well_control.kill import Killing
from hydrospec.component_types import type_named
from hydrospec.physics.constants import G
from hydrospec.scenario import catalogue
from hydrospec.scenario.fluids import fluid_choice
from hydrospec.scenario.inputs.case import Case
from hydrospec.scenario.inputs.equipment import Component, ToolJoint
from hydrospec.scenario.inputs.groups import Rows
from hydrospec.scenario.inputs.kick import ChokeLine
from hydrospec.scenario.inputs.model import Model
from hydrospec.scenario.inputs.rig import Surface
from hydrospec.scenario.inputs.well import CurveShift, Interval, Well
from hydrospec.scenario.trajectory import tvd_at
from hydrospec.solver.window import fracture_density, pore_density

BEST_NOZZLES = 0.98
"""The highest discharge coefficient that is usual for a bit."""
MAKE_UP = ("oil_fraction", "water_fraction", "heat_capacity", "conductivity")
"""The keys of a mud that say how heat and pressure change it."""

_USUAL_ROP = units.to_si(60.0, "rop", "field")
_USUAL_RPM = units.to_si(120.0, "rpm", "field")
_USUAL_TOOL_DROP = units.to_si(200.0, "pressure", "field")
_USUAL_DIFFERENTIAL = units.to_si(400.0, "pressure", "field")
_WARM_PITS = units.to_si(130.0, "temperature", "field")
_USUAL_CHOKE_LINE = 3 * units.INCH
_USUAL_VOLUMETRIC_EFFICIENCY = 0.95
_USUAL_MECHANICAL_EFFICIENCY = 0.9
_DENSE_ROCK = 2650.0
_WATER = 1000.0
"""In kg/m3."""
_SAME_SIZE = 1.002
"""Two diameters whose ratio is under this differ only by the rounding of their units."""
_BELOW_THE_SHOE = 0.01
"""In m: far enough for the fracture pressure to be that of the curve, and not that of the test."""

_DRILLING = (SteadyCirculation, Drilling, StartingPumps, LoadedConnection)
_MOVING = tuple(kind for kind in ACTIVITIES if issubclass(kind, Tripping))
_WELL_CONTROL = (TakingKick, Killing)


class Alternative(NamedTuple):
    """One change to a case, for the worse."""

    phrase: str
    """Such as "at {}". The braces stand for `value`."""
    change: Callable[[Case], Case]
    during: tuple[type[Activity], ...] = ACTIVITIES
    """The activities that it can change. No other is solved again."""
    value: tuple[float, str] | None = None
    """The usual value that it gives, in SI, and the kind of that."""
    stands_alone: bool = False
    """Whether it is tried by itself, since it may hide another's breach or move the worst place a long way."""
    changes_sizes: bool = False
    """Whether it widens the string or narrows the hole, so that the two may no longer fit."""
    changes_only_waves: bool = False
    """Whether a steady trip would show nothing of it."""
    from_outside: bytes = b""
    """Any numbers that it takes from another case. A solution that is kept is used again only with the same ones."""

    def in_words(self, text: Wording) -> str:
        if self.value is None:
            return self.phrase
        return self.phrase.format(text(*self.value))


def _having(group: str, **values: Any) -> Callable[[Case], Case]:
    """The change that gives these values to one group of keys, such as `operation`."""
    return lambda case: case.replace(**{group: getattr(case, group).replace(**values)})


def _in_each_part(change: Callable[[Component], Component]) -> Callable[[Case], Case]:
    return lambda case: case.replace(string=[change(part) for part in case.string])


# The string.


def is_flush_pipe(part: Component) -> bool:
    return part.type in ("drill-pipe", "heavy-weight") and part.tool_joint is None


def _with_usual_joints(part: Component) -> Component:
    if not is_flush_pipe(part):
        return part
    sizes = catalogue.tool_joint(part.type, part.od)
    if np.isnan(sizes["od"]):
        return part
    return part.replace(tool_joint=ToolJoint.assembled(sizes))


def _with_usual_drop(part: Component) -> Component:
    if type_named(part.type).has_own_drop and not part.rated:
        return part.replace(pressure_drop=_USUAL_TOOL_DROP)
    return part


def _rated_in_water(part: Component) -> Component:
    if part.rated and part.at_density is None:
        return part.replace(at_density=_WATER)
    return part


def _with_usual_differential(part: Component) -> Component:
    if part.type == "motor" and part.differential is None:
        return part.replace(differential=_USUAL_DIFFERENTIAL)
    return part


# The hole and the rock.


def _in_gauge(interval: Interval) -> Interval:
    """A caliper keeps its tight spots."""
    points = Rows(point.replace(diameter=min(point.diameter, float(interval.gauge))) for point in interval.caliper)
    return interval.replace(enlargement=0.0, caliper=points)


def _without_washout(case: Case) -> Case:
    return _having("well", intervals=[_in_gauge(interval) for interval in case.well.intervals])(case)


def _drilled_size(case: Case) -> Num | None:
    """The diameter that the bit or its reamer cuts. It is None if that is not given."""
    reamers = [part.blade_od for part in case.string if part.type == "reamer"]
    if case.bit.bicentre or None in reamers:
        return None
    return max((size for size in reamers if size is not None), default=case.bit.diameter)


def is_wider_than_drilled(case: Case) -> bool:
    hole = case.well.intervals[-1]
    drilled = _drilled_size(case)
    return hole.type == "open-hole" and drilled is not None and bool(hole.gauge > drilled * _SAME_SIZE)


def _with_hole_as_drilled(case: Case) -> Case:
    *above, hole = case.well.intervals
    return _having("well", intervals=[*above, hole.replace(diameter=_drilled_size(case))])(case)


def _without_wider_window(case: Case) -> Case:
    shift = case.well.curve_shift
    kept = CurveShift.assembled(
        {"pore": max(shift.pore, 0.0), "collapse": max(shift.collapse, 0.0), "fracture": min(shift.fracture, 0.0)}
    )
    return _having("well", curve_shift=kept)(case)


def leak_off_shortfall(well: Well) -> Num:
    """How far the leak-off is under the fracture curve just below its shoe. It is zero with no leak-off."""
    shoe = well.tested_shoe
    if shoe is None or shoe.leak_off is None:
        return 0.0
    just_below = tvd_at(well, np.atleast_1d(shoe.bottom)) + _BELOW_THE_SHOE
    return float(fracture_density(well, just_below)[0] - shoe.leak_off)


def _with_curve_through_leak_off(case: Case) -> Case:
    shift = case.well.curve_shift
    lowered = shift.replace(fracture=shift.fracture - leak_off_shortfall(case.well))
    return _having("well", curve_shift=lowered)(case)


def _with_shifted_leak_offs(case: Case) -> Case:
    intervals = []
    for interval in case.well.intervals:
        if interval.leak_off is None:
            intervals.append(interval)
        else:
            intervals.append(interval.replace(leak_off=interval.leak_off + case.well.curve_shift.fracture))
    return _having("well", intervals=intervals)(case)


# The fluids and the model.


def _without_drag_reduction(case: Case) -> Case:
    return case.replace(muds={name: mud.without("drag_reduction") for name, mud in case.muds.items()})


def _without_make_up(case: Case) -> Case:
    return case.replace(muds={name: mud.without(*MAKE_UP) for name, mud in case.muds.items()})


def default_for(key: str) -> Alternative:
    """The case with the default of a key such as `well.seawater_density`."""
    group, _, name = key.partition(".")

    def change(case: Case) -> Case:
        return case.replace(**{group: getattr(case, group).without(name)})

    return Alternative("with the default", change, stands_alone=True, changes_only_waves=name == "wave_speed")


def _with_default_model(case: Case) -> Case:
    return case.replace(model=Model.model_construct())


def with_usual_cuttings(case: Case) -> Case:
    """Smaller cuttings are lifted more easily, and a higher concentration needs less flow."""
    rock = case.cuttings
    size = max(rock.size, rock.default("size"))
    concentration = min(rock.max_concentration, rock.default("max_concentration"))
    return case.replace(cuttings=rock.replace(size=size, max_concentration=concentration))


def _in_mud_that_has_stood(case: Case) -> Case:
    """After a trip, the pumps start in mud that has the temperature of the sea and the rock."""
    return _having("well", temperature=case.well.geothermal, geothermal=())(case)


def _without_excess(case: Case) -> Case:
    """The slurry that fills a washout does not rise, so the job ends as one with no excess does in a gauge hole."""
    return _having("operation", schedule=[stage.without("excess") for stage in case.operation.schedule])(case)


# The kick.


def _without_kick_keys(*keys: str) -> Callable[[Case], Case]:
    return lambda case: case.replace(kick=case.design_kick.without(*keys))


def _with_kick_against_choke(case: Case) -> Case:
    """A kick comes in only if the formation exceeds what the mud and the choke together put on the bottom."""
    well = SteadyFlow(case, fluid_choice(case, case.mud_name))
    tvd = well.circuit.bit_tvd
    held = well.static_column.equivalent(well.circuit.bit_depth)[0]
    mud = well.head(well.static_column.density) / (G * tvd)
    pore = pore_density(case.well, tvd)
    kick = case.design_kick
    under_the_kick = np.fmax(mud, pore)
    if kick.over == "pore":
        under_the_kick = np.where(np.isnan(pore), mud, pore)
    extra = float(np.maximum(held - under_the_kick, 0.0)[0])
    return case.replace(kick=kick.replace(intensity=kick.intensity + extra))


DRILLING_AHEAD = Alternative("at an ROP of {}", _having("operation", rop=_USUAL_ROP), _DRILLING, (_USUAL_ROP, "rop"))
DENSE_CUTTINGS = Alternative("with cuttings of 2.65 sg", _having("cuttings", density=_DENSE_ROCK), _DRILLING)
USUAL_CUTTINGS = Alternative("with the defaults", with_usual_cuttings, _DRILLING)
TURNING = Alternative("at {}", _having("operation", rpm=_USUAL_RPM), _DRILLING, (_USUAL_RPM, "rpm"))
CENTRED = Alternative("with the string centred", _having("operation", eccentricity=None))
TOOL_JOINTS = Alternative("with the usual tool joints", _in_each_part(_with_usual_joints), changes_sizes=True)
TOOL_DROP = Alternative(
    "with {} across each such tool", _in_each_part(_with_usual_drop), _DRILLING, (_USUAL_TOOL_DROP, "pressure")
)
RATED_IN_WATER = Alternative("with those drops given for water", _in_each_part(_rated_in_water), _DRILLING)
MOTOR_UNDER_LOAD = Alternative(
    "with a differential of {}", _in_each_part(_with_usual_differential), _DRILLING, (_USUAL_DIFFERENTIAL, "pressure")
)
GAUGE_HOLE = Alternative("in a gauge hole", _without_washout, changes_sizes=True)
HOLE_AS_DRILLED = Alternative("in a hole of that size", _with_hole_as_drilled, changes_sizes=True)
UNSHIFTED_CURVES = Alternative("with the curves as they are given", _without_wider_window)
CURVE_THROUGH_LEAK_OFF = Alternative(
    "with the fracture curve lowered to the leak-off", _with_curve_through_leak_off, stands_alone=True
)
SHIFTED_LEAK_OFF = Alternative("with the leak-off shifted too", _with_shifted_leak_offs, stands_alone=True)
PORTS_SHUT = Alternative(
    "with them shut", _in_each_part(lambda part: part.without("ports")), _DRILLING, stands_alone=True
)
NO_FAULTS = Alternative("with no faults", lambda case: case.replace(faults=()), stands_alone=True)
DEFAULT_MODEL = Alternative("with the default model", _with_default_model, stands_alone=True)
USUAL_NOZZLES = Alternative("with one of 0.98", _having("bit", discharge_coefficient=BEST_NOZZLES), _DRILLING)
USUAL_MAKE_UP = Alternative("with the defaults", _without_make_up, stands_alone=True)
SHEARED_POLYMER = Alternative("with no drag reduction", _without_drag_reduction)
COLD_START = Alternative("in mud that has stood", _in_mud_that_has_stood, _DRILLING, stands_alone=True)
WARM_PITS = Alternative(
    "with the pits at {}",
    _having("operation", inlet_temperature=_WARM_PITS),
    (*_DRILLING, HotTrip),
    (_WARM_PITS, "temperature"),
    stands_alone=True,
)
EXCESS_USED_UP = Alternative("with all of the excess needed", _without_excess, (Pumping,), stands_alone=True)
SURFACE_LINES = Alternative(
    "with surface equipment of type 4", lambda case: case.replace(surface=Surface.assembled({"type": "4"})), _DRILLING
)
VOLUMETRIC_LOSS = Alternative(
    "at a volumetric efficiency of 95 %", _having("pump", volumetric_efficiency=_USUAL_VOLUMETRIC_EFFICIENCY), _DRILLING
)
MECHANICAL_LOSS = Alternative(
    "at a mechanical efficiency of 90 %", _having("pump", mechanical_efficiency=_USUAL_MECHANICAL_EFFICIENCY), _DRILLING
)
CLOSED_END = Alternative("with its end closed", _having("operation", open_ended=False), _MOVING, stands_alone=True)
PUMPS_OFF = Alternative("with the pumps off", _having("operation", trip_flow_rate=None), _MOVING, stands_alone=True)
USUAL_RAMP = Alternative(
    "with one of {}",
    _having("operation", ramp_time=USUAL_RAMP_TIME),
    _MOVING,
    (USUAL_RAMP_TIME, "seconds"),
    stands_alone=True,
)
KICK_AGAINST_CHOKE = Alternative("with the kick over the back pressure too", _with_kick_against_choke, _WELL_CONTROL)
USUAL_KICK_MARGIN = Alternative("with the default margin", _without_kick_keys("margin"), _WELL_CONTROL)
SIDPP_OF_KICK = Alternative("with the SIDPP that `intensity` gives", _without_kick_keys("sidpp"), _WELL_CONTROL)
LOSSES_AT_KILL_RATE = Alternative(
    "with the losses that are worked out", _without_kick_keys("choke_line_loss", "slow_pressure"), _WELL_CONTROL
)
CHOKE_LINE = Alternative(
    "with a choke line of {}",
    _having("well", choke_line=ChokeLine.assembled({"id": _USUAL_CHOKE_LINE})),
    _WELL_CONTROL,
    (_USUAL_CHOKE_LINE, "diameter"),
)
