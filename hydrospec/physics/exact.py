"""Exact laminar flow of any fluid in a pipe and in a concentric annulus, without slip. All in SI.

The unknowns are the logarithms of the shear rates at the walls. Any value of them is a possible flow, however wide the
plug, and the equations are nearly linear in them. The integrals across the flow are taken by parts, over shear rate
instead of radius, so that they leave out the plug and one short Gauss rule serves every flow curve.

A flow is solved at the nearest rung of a fixed ladder of shear rates, and carried from there along the tangent on
logarithmic axes. That costs two parts in a million at most. Many cells and points then share a solution, and yet each
has the same value in any batch.
"""

import math
from collections.abc import Callable
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics.duct import Duct
from hydrospec.physics.numerics.distinct import distinct, distinct_codes
from hydrospec.physics.numerics.newton import newton
from hydrospec.physics.rheology.fluid import Fluid

_TOLERANCE = 2e-3
_RUNGS = 128
"""The ladder has this many rungs for each factor of e in the shear rate."""
_FEW_POINTS = 200
_MIN_POINTS_PER_CURVE = 8
"""Looking for equal flows saves time only among more points than the first, with more to a curve than the second."""
_HEAD_START = 0.7
"""A mud's wall shear rate is typically exp(0.7) times a Newtonian fluid's, so the first guess starts from there."""
_BLOCK = 2400
"""How many points are solved at a time, so that the work arrays stay in the processor's cache."""
_SIDE = np.array([[1.0], [-1.0]])
"""The sign of the stress at an annulus's outer wall and at its inner wall."""


class Guess(NamedTuple):
    """Where Newton's method starts."""

    log_rate: Array
    """The logarithm of the shear rate at the wall."""
    exponents: Array
    """The sum p + s, as `first_guess` defines them."""


class _Solved(NamedTuple):
    """The flow at one rung."""

    stress: Array
    """The mean stress on the walls."""
    flow_index: Array
    """The slope of that stress against the velocity, on logarithmic axes."""


def gauss_rule(count: int, power: int) -> tuple[Array, Array]:
    """ln z at the nodes, and the weights, for ∫ g(z) dz over (0, 1), where g may go as z^n or ln z near 0.

    With z = x^power this is the Gauss–Jacobi rule for the weight x^(power − 1), found from its three-term recurrence.
    """
    beta = power - 1
    degree = np.arange(count)
    j = 2 * degree + beta
    # The nodes are the eigenvalues of the recurrence's matrix, and the weights come from its eigenvectors.
    diagonal = beta * beta / np.maximum(j * (j + 2), 1)
    below_diagonal = 2 * degree[1:] * (degree[1:] + beta) / (j[1:] * np.sqrt(j[1:] ** 2 - 1))
    roots, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(below_diagonal, -1))
    return power * np.log((roots + 1) / 2)[:, None], vectors[0] ** 2


_LOG_NODES, _WEIGHTS = gauss_rule(7, 4)


def wall_stress(fluid: Fluid, duct: Duct, velocity: Array) -> Array:
    """The mean stress on the walls, gradient × De/4, at a mean velocity above zero."""
    # Find the nearest rung to each flow, and one example of each different flow.
    height = np.log(velocity * (duct.shear / duct.gap)) * _RUNGS
    rung = np.rint(np.where(np.isfinite(height), height, 0.0))
    ratio: Num = 0.0
    if duct.inner is not None:
        ratio = duct.inner / duct.outer
    shape = np.broadcast(rung, ratio, fluid.yield_stress, fluid.k, fluid.n).shape
    examples, kinds = _distinct_flows(fluid, ratio, rung, shape)

    def of_examples(value: Num) -> Array:
        everywhere = np.empty(shape)
        everywhere[...] = value
        return everywhere.reshape(-1)[examples]

    rates = np.exp(of_examples(rung) / _RUNGS)
    ratios = of_examples(ratio)
    fluids = _selected(fluid, of_examples)

    # Solve the examples.
    stress, flow_index = np.empty((2, len(rates)))
    for start in range(0, len(rates), _BLOCK):
        block = slice(start, start + _BLOCK)
        block_fluids = _selected(fluids, itemgetter(block))
        if duct.bore:
            solved = _pipe(block_fluids, rates[block])
        else:
            solved = _annulus(block_fluids, rates[block], ratios[block])
        stress[block] = solved.stress
        flow_index[block] = solved.flow_index

    # Carry each flow from its rung to its own velocity, along the tangent.
    return np.asarray(stress.take(kinds) * np.exp((flow_index / _RUNGS).take(kinds) * (height - rung)))


def _selected(fluid: Fluid, select: Callable[[Array], Array]) -> Fluid:
    """The fluid at some points. A parameter that is one float serves every point, and is quicker left so."""
    parameters = []
    for value in (fluid.yield_stress, fluid.k, fluid.n):
        parameters.append(value if isinstance(value, float) else select(value))
    return Fluid(fluid.rheology, *parameters)


def _distinct_flows(fluid: Fluid, ratio: Num, rung: Array, shape: tuple[int, ...]) -> tuple[Array | slice, Array]:
    """The flat index of one point for each flow curve, ratio and rung, and which of those each point has."""
    point_count = math.prod(shape)
    each_alone = slice(None), np.arange(point_count).reshape(shape)
    if point_count <= _FEW_POINTS:
        return each_alone
    curves = np.broadcast_arrays(fluid.yield_stress, fluid.k, fluid.n)
    # Neighbouring points mostly share a curve, so the changes from one to the next count the curves roughly.
    if _MIN_POINTS_PER_CURVE * np.count_nonzero(np.diff(curves[1].ravel())) >= point_count:
        return each_alone

    # Code each combination as one whole number.
    ratios, ratio_number = np.unique(ratio, return_inverse=True)
    curve_number = distinct([values.ravel() for values in curves]).kinds.reshape(curves[0].shape)
    duct_number = curve_number * len(ratios) + ratio_number.reshape(np.shape(ratio))
    lowest = rung.min()
    rung_count = int(rung.max() - lowest + 1)
    return distinct_codes(duct_number * rung_count + (rung - lowest).astype(int))


def _stress_drops(fluid: Fluid) -> Callable[[Array, Array], Array]:
    """A function that gives how far the stress at each node is below the wall's, from the wall's stress and slope.

    Its result has the nodes on the axis before last. They are fixed fractions of the wall's shear rate, so their powers
    are taken here, once for all of Newton's steps.
    """
    fall = np.expm1(_LOG_NODES * (fluid.m * fluid.n)) / -fluid.n

    def drops(stress: Array, slope: Array) -> Array:
        if fluid.additive:
            return np.asarray(slope[..., None, :] * fall)
        share = (slope / stress)[..., None, :] * fall
        return np.asarray(-stress[..., None, :] * np.expm1(np.log1p(-share) / fluid.m))

    return drops


def first_guess(fluid: Fluid, rate: Array, walls: int) -> Guess:
    """A guess at the wall's shear rate in a pipe (one wall) or a slot (two).

    The rate is about (1 + p + s)/3s times the Newtonian `rate` in a slot, and (1 + p + 2s)/4s times it in a pipe, where
    s is the flow curve's log-log slope at the wall and p the power of the shear rate in its viscous term. That holds
    exactly for a power law and for a plug that fills the duct. This is one Newton step towards it.
    """
    power = fluid.m * fluid.n
    start = np.log(rate) + _HEAD_START
    stress, slope = fluid.tangent(start)
    index = slope / stress
    plug_share = 1.0 - index / fluid.n
    if not fluid.additive:
        power = fluid.n + plug_share * (power - fluid.n)
    slot_term = (1.0 + power) / index
    numerator = slot_term + (3.0 - walls)
    log_error = np.log(numerator) - (math.log(5 - walls) + _HEAD_START)
    return Guess(start + log_error / (1.0 + power * plug_share * slot_term / numerator), exponents=power + index)


def _pipe(fluid: Fluid, rate: Array) -> _Solved:
    """Solve Rabinowitsch and Mooney's 8v/D = (4/3) ∫ (1 − (τ/τw)³) dγ, up to the wall's γ, for τw. `rate` is 8v/D."""
    stress_drops = _stress_drops(fluid)
    target = np.log(0.75 * rate)
    flow_index = np.empty_like(rate)  # Each step fills this in, so the last step leaves the answer's.

    def step(log_rate: Array) -> Array:
        stress, slope = fluid.tangent(log_rate)
        drop = stress_drops(stress, slope) / stress
        # This is the mean of 1 − (τ/τw)³, written in 1 − τ/τw so that a wide plug loses no digits.
        mean = _WEIGHTS @ (drop * (3.0 + drop * (drop - 3.0)))
        flow_index[:] = mean / (3.0 - 3.0 * mean)
        return np.asarray((target - log_rate - np.log(mean)) * flow_index * stress / slope)

    log_rate = newton(step, first_guess(fluid, rate, walls=1).log_rate, _TOLERANCE)
    stress, _ = fluid.tangent(log_rate)
    return _Solved(stress, flow_index)


def _annulus(fluid: Fluid, rate: Array, ratio: Array) -> _Solved:
    """The flow in an annulus whose outer radius is 1 and inner radius `ratio`. `rate` is 12v/De.

    The stress at radius r is A r − B/r, and nil at r² = λ² = B/A. From each wall, at radius W, the fluid gains the
    speed U = ∫ |W − r| dγ on its way to the plug. The two speeds must be equal, and the flow rate is
    π Σ ± ∫ |W − r| ((W² + W r + r²)/3 − λ²) dγ. Arrays are (wall, point) or (wall, node, point), outer wall first.
    """
    stress_drops = _stress_drops(fluid)
    wall = np.ones((2, len(ratio)))
    wall[1] = ratio
    wall_at_nodes = wall[:, None]
    side_at_nodes = _SIDE[:, None]
    third_of_wall_squared = wall * wall / 3.0
    # The size of each wall's stress is A times the first of these, less B times the second.
    stress_per_a = _SIDE * wall
    stress_per_b = _SIDE / wall
    gap = 1.0 - ratio
    perimeter = 1.0 + ratio
    area = gap * perimeter
    target_flow = rate * area * gap / 6.0
    flow_index = np.empty_like(rate)  # Each step fills this in, so the last step leaves the answer's.

    def step(log_rate: Array) -> Array:
        # The shear rates at the two walls fix the stress right across the gap.
        stress, slope = fluid.tangent(log_rate)
        a = (stress[0] + ratio * stress[1]) / area
        b = a - stress[0]
        lambda_squared = b / a

        # Find the radius at which the stress is that of each node.
        drop = stress_drops(stress, slope)
        node_stress = stress[:, None] - drop
        root = np.sqrt(node_stress * node_stress + 4.0 * a * b)
        radius = (root + side_at_nodes * node_stress) * (0.5 / a)
        wall_by_radius = radius * wall_at_nodes
        radius_squared = radius * radius
        # This is |W − r| A, in a form that loses no digits however thin the layer is.
        from_wall = drop * wall_by_radius / (wall_by_radius + lambda_squared)

        # Integrate for the plug's speed as each wall has it, and for the flow. Both come out multiplied by A.
        wall_rate = np.exp(log_rate)
        mean_from_wall = _WEIGHTS @ from_wall
        moment = _WEIGHTS @ (from_wall * (wall_by_radius + radius_squared)) / 3.0
        plug_speed = wall_rate * mean_from_wall
        layer_flow = wall_rate * (moment + (third_of_wall_squared - lambda_squared) * mean_from_wall)
        flow = layer_flow[0] - layer_flow[1]
        speed_error = np.log(plug_speed[1] / plug_speed[0])
        flow_error = np.log(target_flow * a / flow) * flow

        # At a given stress ∂r/∂A = −r²/root and ∂r/∂B = 1/root, so three moments give the whole Jacobian.
        inverse_root = np.reciprocal(root)
        squared_over_root = radius_squared * inverse_root
        m0 = _WEIGHTS @ inverse_root
        m2 = _WEIGHTS @ squared_over_root
        m4 = _WEIGHTS @ (squared_over_root * radius_squared)
        speed_by_a = _both_walls(m2 / mean_from_wall)
        speed_by_b = _both_walls(m0 / mean_from_wall)
        flow_by_a = _both_walls(wall_rate * (m4 - lambda_squared * m2))
        flow_by_b = _both_walls(wall_rate * (m2 - lambda_squared * m0))

        # Solve for the changes in A and B by Cramer's rule, and turn them into changes of the shear rates.
        determinant = a * (speed_by_a * flow_by_b - speed_by_b * flow_by_a)
        change_a = speed_error * flow_by_b - flow_error * speed_by_b
        change_b = speed_error * flow_by_a - flow_error * speed_by_a
        flow_index[:] = -flow * speed_by_b / (determinant * a)
        return np.asarray((stress_per_a * change_a - stress_per_b * change_b) / (determinant * slope))

    # Start from a slot. The inner wall shears faster than the outer, by ratio^(−1/(1 + p + s)) in a narrow gap.
    slot = first_guess(fluid, rate, walls=2)
    spread = np.log(ratio) / ((1.0 + slot.exponents) * perimeter)
    start = slot.log_rate - stress_per_a[::-1] * spread
    stress, _ = fluid.tangent(newton(step, start, _TOLERANCE, coupled=True))
    return _Solved((stress[0] + ratio * stress[1]) / perimeter, flow_index)


def _both_walls(by_wall: Array) -> Array:
    return np.asarray(by_wall[0] + by_wall[1])
