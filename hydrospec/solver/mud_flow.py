"""The flow of one mud along one side of the circuit. If several share a side, each is solved only where it is."""

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics.flow import Flow, flow
from hydrospec.physics.rheology.fluid import Fluid
from hydrospec.solver.mud import MudState


def flow_of(mud: MudState, outer: Array, inner: Array | None, velocity: Array, needed: Array | bool = True) -> Flow:
    """The flow in each cell. It may be given as zero in a cell that the mud does not fill, or that is not `needed`."""
    if mud.cells is None:
        return flow(mud.method, mud.fluid, mud.density, outer, inner, velocity)

    shape = np.broadcast(mud.cells, outer, velocity, needed).shape
    chosen = np.flatnonzero(np.broadcast_to(mud.cells & needed, shape))
    everywhere = Flow(np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int8), np.zeros(shape))
    if not chosen.size:
        return everywhere

    def of_chosen(values: Array) -> Array:
        if values.shape != shape:
            values = np.broadcast_to(values, shape)
        return values.take(chosen)

    def if_it_varies(value: Num) -> Num:
        if not isinstance(value, np.ndarray):
            return value
        if value.size == 1:
            return float(value.item())
        return of_chosen(value)

    if inner is not None:
        inner = of_chosen(inner)
    fluid = Fluid(mud.fluid.rheology, *map(if_it_varies, mud.fluid[1:]))
    found = flow(mud.method, fluid, if_it_varies(mud.density), of_chosen(outer), inner, of_chosen(velocity))
    for table, values in zip(everywhere, found, strict=True):
        table.put(chosen, values)
    return everywhere
