"""One pass round the circuit with the mud's state fixed, and the split of the flow between the bit and any ports."""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num, by_cell, or_default, stack, take_rows
from hydrospec.physics import equipment
from hydrospec.physics.numerics.roots import bracketed
from hydrospec.scenario.inputs.equipment import DISCHARGE_COEFFICIENT
from hydrospec.scenario.inputs.faults import LostCirculation
from hydrospec.scenario.inputs.well import SLACK
from hydrospec.solver.circuit import Circuit, only
from hydrospec.solver.contents import displaced
from hydrospec.solver.cuttings import loaded_density, returns_of
from hydrospec.solver.drive import Drive
from hydrospec.solver.flows import Walk
from hydrospec.solver.losses import annulus_losses, bore_losses
from hydrospec.solver.mud import MudState

_CREEP = 1e-9
"""The share of the flow at which the bit counts as stalled."""


class NozzleMud(NamedTuple):
    """The mud that reaches a nozzle or a port."""

    density: Num
    swell: Num
    """Its volume there for each unit of volume at the pump."""


def mud_above(circuit: Circuit, mud: MudState, depth: Num) -> NozzleMud:
    """The mud in the cell just above a node."""
    if not by_cell(mud.density):
        return NozzleMud(mud.density, 1.0)
    above = circuit.above(depth)
    if circuit.real is not None:
        above = above & circuit.real
    deepest_cell = len(above) - 1 - above[::-1].argmax(axis=0)[None]
    density = take_rows(np.asarray(mud.density), deepest_cell)[0]
    if mud.swell is None:
        return NozzleMud(density, 1.0)
    return NozzleMud(density, take_rows(np.asarray(mud.swell), deepest_cell)[0])


def side_flows(circuit: Circuit, drive: Drive) -> Num:
    """What each cell of the annulus gains from the booster, less what it has lost to the formation."""
    gain: Num = 0.0
    risers = [interval for interval in circuit.well.intervals if interval.type == "riser"]
    if risers and drive.booster_rate is not None:
        gain = drive.booster_rate * circuit.above(risers[-1].bottom)
    for fault in circuit.faults(LostCirculation):
        depth = or_default(fault.depth, circuit.bit_depth)
        drilled = depth <= circuit.hole_depth + SLACK
        gain = gain - fault.rate * (circuit.above(depth) & drilled)
    return gain


def walk(circuit: Circuit, drive: Drive, string_mud: MudState, annulus_mud: MudState, flow_rate: Array) -> Walk:
    """The flows and losses with the pumps at `flow_rate`."""
    if not circuit.ports:
        return _walk_at(circuit, drive, string_mud, annulus_mud, flow_rate, [])
    return _FlowSplit(circuit, drive, string_mud, annulus_mud, flow_rate).solve()


def _walk_at(
    circuit: Circuit,
    drive: Drive,
    string_mud: MudState,
    annulus_mud: MudState,
    bit_flow: Array,
    port_flows: list[Array],
) -> Walk:
    """The flows and losses, given the flow through the bit and through each port."""
    string_flow = bit_flow[None]
    for port, rate in zip(circuit.ports, port_flows, strict=True):
        string_flow = string_flow + rate * circuit.above(port.depth)
    string_flow = only(string_flow, circuit.driven)
    annulus_flow = string_flow
    if circuit.layout.faults or drive.booster_rate is not None:
        annulus_flow = np.maximum(string_flow + side_flows(circuit, drive), 0.0)
    annulus_flow = only(annulus_flow, circuit.walled)

    string_density = string_mud.density
    annulus_density = displaced(circuit, annulus_mud.density)
    if circuit.mixed:  # The flow laws need a density above zero, even for air that does not move.
        annulus_mud = annulus_mud._replace(density=np.where(annulus_density > 0, annulus_density, 1.0))
    string = bore_losses(circuit, drive, string_mud, string_flow)
    annulus = annulus_losses(circuit, drive, annulus_mud, annulus_mud.local(annulus_flow) / circuit.annulus_area)

    # Cuttings add weight to whichever side the mud returns by.
    returns = None
    if drive.rop is not None and drive.reverse:
        returns = returns_of(circuit, drive, string_mud, string.velocity, string_flow, annulus_flow)
        string_density = loaded_density(drive, returns, string_density)
    elif drive.rop is not None:
        returns = returns_of(circuit, drive, annulus_mud, annulus.velocity, string_flow, annulus_flow)
        annulus_density = loaded_density(drive, returns, annulus_density)

    return Walk(
        string_mud=string_mud,
        annulus_mud=annulus_mud,
        string_flow=string_flow,
        annulus_flow=annulus_flow,
        bit_flow=bit_flow,
        port_flows=port_flows,
        string=string,
        annulus=annulus,
        bit_loss=_bit_loss(circuit, string_mud, bit_flow),
        string_density=string_density,
        annulus_density=annulus_density,
        returns=returns,
        reverse=drive.reverse,
    )


def _bit_loss(circuit: Circuit, string_mud: MudState, bit_flow: Array) -> Array:
    if circuit.bit is None:
        return np.zeros_like(bit_flow)
    mud = mud_above(circuit, string_mud, circuit.bit_depth)
    return equipment.nozzle_drop(mud.density, bit_flow * mud.swell, circuit.bit_area, circuit.bit.discharge_coefficient)


class _FlowSplit:
    """Shares the pump's flow between the bit and the ports, so that parallel paths have equal pressure drops.

    A guess at the bit's flow fixes the drop across the deepest port, and so that port's flow. That fixes the drop
    across the next port up, and so on. The guess is right when all these flows add up to the pump's.
    """

    def __init__(
        self, circuit: Circuit, drive: Drive, string_mud: MudState, annulus_mud: MudState, flow_rate: Array
    ) -> None:
        self.circuit = circuit
        self.drive = drive
        self.string_mud = string_mud
        self.annulus_mud = annulus_mud
        self.flow_rate = flow_rate
        self.capacities = []
        """The flow through each port under a drop of 1 Pa. The flow grows as the square root of the drop."""
        for port in circuit.ports:
            mud = mud_above(circuit, string_mud, port.depth)
            is_open = (port.depth > 0) & (port.depth <= circuit.outlet) & (flow_rate > 0)
            capacity = equipment.nozzle_flow(mud.density, 1.0, port.area * is_open, DISCHARGE_COEFFICIENT)
            self.capacities.append(capacity / mud.swell)
        self.ranks = stack([port.depth for port in circuit.ports]).argsort(axis=0).argsort(axis=0)
        """Each port's place by depth, where 0 is the shallowest. It may differ between the points of a batch."""

    def solve(self) -> Walk:
        bit_share = bracketed(self._excess_flow, np.full(1, _CREEP), np.ones(1))
        return self._balanced(self.flow_rate * bit_share)

    def _walk(self, bit_flow: Array, port_flows: list[Array]) -> Walk:
        return _walk_at(self.circuit, self.drive, self.string_mud, self.annulus_mud, bit_flow, port_flows)

    def _excess_flow(self, bit_share: Array) -> Array:
        """How far the flows through the bit and the ports exceed the pump's, if the bit takes this share."""
        bit_flow = bit_share * self.flow_rate
        return np.asarray(bit_flow + sum(self._port_flows(bit_flow)) - self.flow_rate)

    def _port_flows(self, bit_flow: Array) -> list[Array]:
        """The flow through each port, found from the deepest up."""
        flows = [np.zeros_like(bit_flow)] * len(self.capacities)
        for rank in reversed(range(len(flows))):
            so_far = self._walk(bit_flow, flows)
            for index, port in enumerate(self.circuit.ports):
                is_next = self.ranks[index] == rank
                if is_next.any():
                    differential = so_far.across(self.circuit, port.depth)
                    drop = np.maximum(differential.friction + differential.head, 0.0)
                    flows[index] = np.where(is_next, self.capacities[index] * np.sqrt(drop), flows[index])
        return flows

    def _balanced(self, bit_flow: Array) -> Walk:
        """The pass at this bit flow, adjusted so that the flows add up exactly and parallel drops are equal.

        The loss below a port can jump as its flow grows: from rest, when the yield stress gives way, and where the flow
        turns turbulent. If the answer lies on such a jump, no bit flow balances. The port then takes the rest of the
        flow, and the losses below it are scaled to match its drop. With several ports open there is no telling which
        path is on the jump, and the point is left unsolved.
        """
        circuit = self.circuit
        flows = self._port_flows(bit_flow)
        total = np.asarray(sum(flows))
        correction = np.where(total > 0, (self.flow_rate - bit_flow) / np.where(total > 0, total, 1.0), 1.0)
        on_jump = np.abs(correction - 1) * total > 1e-7 * self.flow_rate
        open_ports = sum(rate > 0 for rate in flows)
        unsolved = on_jump & (open_ports > 1)

        flows = [rate * correction for rate in flows]
        result = self._walk(np.where(unsolved, np.nan, bit_flow), flows)
        for port, rate, capacity in zip(circuit.ports, flows, self.capacities, strict=True):
            needs_scaling = on_jump & (rate > 0)
            if not needs_scaling.any():
                continue
            differential = result.across(circuit, port.depth)
            port_drop = (rate / capacity) ** 2
            factor = np.where(needs_scaling, (port_drop - differential.head) / differential.friction, 1.0)
            below_port = ~circuit.above(port.depth) & circuit.above(circuit.outlet)
            cell_factor = np.where(below_port, factor, 1.0)
            result = result._replace(
                string=result.string.scaled(cell_factor),
                annulus=result.annulus.scaled(cell_factor),
                bit_loss=result.bit_loss * factor,
            )
        return result
