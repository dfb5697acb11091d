"""The loss of each cell, at given flows."""

import math
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, or_default
from hydrospec.physics import annulus, equipment
from hydrospec.physics.flow import Flow
from hydrospec.scenario.inputs.equipment import Component
from hydrospec.solver.circuit import Circuit, circle
from hydrospec.solver.drive import Drive
from hydrospec.solver.mud import MudState
from hydrospec.solver.mud_flow import flow_of


class Side(NamedTuple):
    """The flow and the loss in each cell of the bore, or of the annulus."""

    velocity: Array
    """The mean velocity beside the body of the pipe, away from any tool joint."""
    flow: Flow
    """The regime and the gradient beside the body of the pipe."""
    loss: Array
    parts: dict[str, Array]
    """The loss, split by its causes."""

    @classmethod
    def of(cls, velocity: Array, body: Flow, parts: dict[str, Array]) -> "Side":
        """The side whose loss is the sum of these parts."""
        first, *rest = parts.values()
        return cls(velocity, body, sum(rest, first), parts)

    def scaled(self, factor: Num) -> "Side":
        return Side.of(self.velocity, self.flow, {cause: loss * factor for cause, loss in self.parts.items()})


class _JointLosses(NamedTuple):
    """What the tool joints of each cell add to the loss of a plain pipe."""

    friction: Array
    """The extra friction along the joints, with any `local_losses` that the scenario gives."""
    shoulders: Num
    """The loss at square shoulders, for the joints that leave their local losses to the model."""


def _merged(mud: MudState, sides: list[Side]) -> Side:
    """One side from a side for each of `mud.parts`. A cell takes the values of its mud, or zero if it is empty."""

    def in_own_cells(values: list[Array]) -> Array:
        merged = np.zeros((), dtype=values[0].dtype)
        for part, value in zip(mud.parts, values, strict=True):
            assert part.cells is not None
            merged = np.where(part.cells, value, merged)
        return merged

    flow_fields = []
    for field in Flow._fields:
        flow_fields.append(in_own_cells([getattr(side.flow, field) for side in sides]))
    parts = {}
    for cause in sides[0].parts:
        parts[cause] = in_own_cells([side.parts[cause] for side in sides])
    return Side.of(in_own_cells([side.velocity for side in sides]), Flow(*flow_fields), parts)


def bore_losses(circuit: Circuit, drive: Drive, mud: MudState, flow_rate: Array) -> Side:
    """The losses inside the string. The parts are "friction", and where they apply "tool_joints" and "tools"."""
    if mud.parts:
        return _merged(mud, [bore_losses(circuit, drive, part, flow_rate) for part in mud.parts])

    local_rate = mud.local(flow_rate)
    velocity = local_rate / circuit.bore_area
    joints = circuit.joints
    parts = {}
    if joints:
        area_ratio = (joints.bore / circuit.bore) ** 2
        body, extra_gradient = _with_joints(circuit, mud, _pair(circuit.bore, joints.bore), None, velocity, area_ratio)
        added = _joint_losses(circuit, drive, mud, extra_gradient, velocity, area_ratio)
        parts["tool_joints"] = added.friction + annulus.TAPERED_BORE * added.shoulders
    else:
        body = flow_of(mud, circuit.bore, None, velocity)
    parts = {"friction": body.gradient * circuit.length, **parts}

    if any(_is_tool(component) for component in circuit.string):
        # A tool's rated drop includes the friction in its bore, which must not be counted twice.
        rated = circuit.of_components([float(component.rated) for component in circuit.string], 0.0) > 0
        for cause in parts:
            parts[cause] = np.where(rated, 0.0, parts[cause])
        drops = np.zeros(np.broadcast_shapes(velocity.shape, circuit.length.shape))
        for index, component in enumerate(circuit.string):
            if _is_tool(component):
                cells = circuit.component == index
                drops = drops + cells * _tool_drop(circuit, drive, component, mud.density, local_rate)
        parts["tools"] = drops * circuit.component_share
    return Side.of(velocity, body, parts)


def _is_tool(component: Component) -> bool:
    return component.rated or component.differential is not None


def _tool_drop(circuit: Circuit, drive: Drive, tool: Component, density: Num, flow_rate: Array) -> Array:
    """The drop across a whole tool: its rating at this rate and density, and a motor's differential while it drills."""
    if tool.pressure_curve:
        rates = [point.flow_rate for point in tool.pressure_curve]
        drops = [point.pressure_drop for point in tool.pressure_curve]
        drop = equipment.curve_drop(flow_rate, rates, drops)
    else:
        drop = equipment.scaled_drop(
            or_default(tool.pressure_drop, 0.0), flow_rate, tool.at_flow_rate, tool.flow_exponent
        )
    if tool.at_density is not None:
        drop = drop * density / tool.at_density
    if tool.differential is not None and drive.may_drill:
        drilling = circuit.on_bottom & (flow_rate > 0)
        if drive.rop is not None:
            drilling = drilling & np.greater(drive.rop, 0)
        drop = drop + np.where(drilling, tool.differential, 0.0)
    return drop


def _pair(at_body: Num, at_joint: Num) -> Array:
    """Two tables as one, with the pipe's body first and its tool joint second."""
    both = np.empty((2, *np.broadcast(at_body, at_joint).shape))
    both[0] = at_body
    both[1] = at_joint
    return both


def _with_joints(
    circuit: Circuit, mud: MudState, outer: Array, inner: Array | None, velocity: Array, area_ratio: Array
) -> tuple[Flow, Array]:
    """The flow at the body of the pipe, and what the gradient at a joint adds to its own. One diameter is a `_pair`."""
    assert circuit.joints is not None
    needed = _pair(1.0, circuit.joints.share) > 0
    both = flow_of(mud, outer, inner, velocity * _pair(1.0, 1 / area_ratio), needed)
    return Flow(*(values[0] for values in both)), both.gradient[1] - both.gradient[0]


def _joint_losses(
    circuit: Circuit, drive: Drive, mud: MudState, extra_gradient: Array, velocity: Array, area_ratio: Array
) -> _JointLosses:
    """`area_ratio` is the flow area at a joint over that at the body of the pipe, where the velocity is `velocity`."""
    assert circuit.joints is not None
    friction = extra_gradient * circuit.joints.share * circuit.length
    models_shoulders = drive.effects.tool_joints == "shoulders"
    if not (models_shoulders or circuit.joints.number.any()):
        return _JointLosses(friction, shoulders=0.0)

    # A joint may be narrower or wider than the body. The loss goes by the velocity in whichever is narrower.
    narrow = np.minimum(area_ratio, 1.0)
    wide = np.maximum(area_ratio, 1.0)
    per_joint = annulus.joint_loss(mud.density, velocity / narrow, narrow / wide)
    friction = friction + circuit.joints.number * per_joint
    if not models_shoulders:
        return _JointLosses(friction, shoulders=0.0)
    return _JointLosses(friction, shoulders=_joints_left_to_model(circuit) * per_joint)


def square_joints(circuit: Circuit, drive: Drive, *, bore: bool) -> Array:
    """How many times `annulus.joint_loss` is lost in each cell, in its bore or its annulus."""
    assert circuit.joints is not None
    if drive.effects.tool_joints != "shoulders":
        return circuit.joints.number
    share = annulus.TAPERED_BORE if bore else 1.0
    return circuit.joints.number + _joints_left_to_model(circuit) * share


def _joints_left_to_model(circuit: Circuit) -> Array:
    """How many of each cell's joints say nothing of `local_losses`."""
    per_metre: list[Num] = []
    for component in circuit.string:
        joint = component.tool_joint
        if joint and "local_losses" not in joint.written:
            per_metre.append(1 / joint.spacing)
        else:
            per_metre.append(0.0)
    return np.asarray(circuit.of_components(per_metre, 0.0) * circuit.length)


def eccentricity(circuit: Circuit, drive: Drive) -> Num:
    """The eccentricity of each cell: as given, or estimated from the inclination if it is `auto`."""
    if not isinstance(drive.eccentricity, str):
        return or_default(drive.eccentricity, 0.0)
    widest = circuit.joints.od if circuit.joints else circuit.od
    if drive.effects.eccentricity == "resting":
        return annulus.resting_eccentricity(circuit.inclination, circuit.hole, circuit.od, widest)
    return annulus.estimated_eccentricity(circuit.inclination, circuit.hole, circuit.od, widest)


def spin(drive: Drive) -> Num:
    """The string's angular speed in rad/s."""
    return math.tau * or_default(drive.rpm, 0.0)


def annulus_losses(circuit: Circuit, drive: Drive, mud: MudState, velocity: Array) -> Side:
    """The losses around the string. The parts are "friction" and what each correction adds, in the order applied."""
    if mud.parts:
        return _merged(mud, [annulus_losses(circuit, drive, part, velocity) for part in mud.parts])

    hole = circuit.hole
    od = circuit.od
    effects = drive.effects
    joints = circuit.joints
    added = None
    if joints:
        area_ratio = (circle(hole) - circle(joints.od)) / circuit.annulus_area
        body, extra_gradient = _with_joints(circuit, mud, hole, _pair(od, joints.od), velocity, area_ratio)
        added = _joint_losses(circuit, drive, mud, extra_gradient, velocity, area_ratio)
    else:
        body = flow_of(mud, hole, od, velocity)
    loss = body.gradient * circuit.length
    parts = {"friction": loss}

    # Eccentricity and rotation do not change the loss at the joints' shoulders, so it joins `loss` after them.
    shoulders: Num = 0.0
    if added:
        shoulders = added.shoulders
        parts["tool_joints"] = added.friction + shoulders
        loss = loss + added.friction

    turbulence = body.turbulence
    resting = drive.eccentricity is not None and effects.eccentricity == "resting"
    stirring = drive.rpm is not None and effects.rotation == "stirring"
    reynolds: Num = np.nan
    if resting or stirring:
        reynolds = annulus.nominal_reynolds(mud.fluid, mud.density, hole, od, velocity)

    relief: Num = 1.0
    if drive.eccentricity is not None:
        if resting:
            turbulence = annulus.wide_side_turbulence(reynolds, turbulence)
        flow_index = annulus.flow_index(mud.fluid, annulus.wall_rate(velocity, hole, od))
        relief = annulus.eccentricity_factor(eccentricity(circuit, drive), flow_index, od / hole, turbulence)
        parts["eccentricity"] = loss * (relief - 1)
        loss = loss + parts["eccentricity"]

    if stirring:
        gradient = annulus.stirring_gradient(mud.density, hole, od, velocity, spin(drive), reynolds)
        parts["rotation"] = gradient * circuit.length
    elif drive.rpm is not None:
        factor = annulus.rotation_factor(mud.fluid, mud.density, hole, od, velocity, spin(drive), relief, turbulence)
        parts["rotation"] = loss * (factor - 1)
    loss = loss + parts.get("rotation", 0.0) + shoulders

    if effects.annular_correction is not None:
        parts["calibration"] = loss * (effects.annular_correction - 1)
        loss = loss * effects.annular_correction
    return Side(velocity, body, loss, parts)
