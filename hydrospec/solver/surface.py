"""The loss in the surface equipment."""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, stack
from hydrospec.physics import equipment
from hydrospec.physics.flow import flow
from hydrospec.scenario.inputs.rig import Surface
from hydrospec.solver.circuit import Circuit, circle
from hydrospec.solver.contents import Contents
from hydrospec.solver.losses import Side
from hydrospec.solver.mud import Downhole


class SurfaceLoss(NamedTuple):
    loss: Array
    lines: Side | None = None
    """The flow in each surface line. It is there only if the lines are described and one mud fills the string."""


def surface_losses(circuit: Circuit, contents: Contents, flow_rate: Array) -> SurfaceLoss:
    """The loss with the mud that is at the top of the string."""
    surface = circuit.layout.surface
    if surface is None:
        return SurfaceLoss(np.zeros(1))
    if contents.bore is None:
        return surface_loss(surface, contents.muds[0], flow_rate)
    top_mud = contents.bore[0]
    loss = np.zeros(1)
    for number, mud in enumerate(contents.muds):
        loss = np.where(top_mud == number, surface_loss(surface, mud, flow_rate).loss, loss)
    return SurfaceLoss(loss)


def surface_loss(surface: Surface, downhole: Downhole, flow_rate: Array) -> SurfaceLoss:
    """The loss with one mud: from a standard type of equipment, from a measured loss, or from the lines themselves."""
    density = downhole.mud.density
    if surface.type is not None:
        return SurfaceLoss(equipment.surface_loss(surface.type, density, flow_rate, downhole.plastic_viscosity))
    if surface.loss is not None:
        loss = equipment.scaled_drop(surface.loss, flow_rate, surface.at_flow_rate, equipment.SURFACE_EXPONENT)
        return SurfaceLoss(loss)

    bore = stack([line.id for line in surface.lines])
    length = stack([line.length for line in surface.lines])
    velocity = flow_rate / circle(bore)
    # The turbulent correction is calibrated for the string, so the lines go without it.
    method = downhole.choice.method._replace(turbulent_correction=1.0)
    in_lines = flow(method, downhole.fit.bore, density, bore, None, velocity)
    lines = Side.of(velocity, in_lines, {"friction": in_lines.gradient * length})
    return SurfaceLoss(lines.loss.sum(axis=0), lines)
