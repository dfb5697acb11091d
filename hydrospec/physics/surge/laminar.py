"""Exact laminar flow of any fluid in a concentric annulus whose inner pipe moves along its axis. All in SI.

Radii are in units of the hole's. The stress across the gap is τ = C/r − g r, so the stresses on the two walls fix it,
and they are the unknowns. Its size is greatest at a wall. The mud is therefore sheared in one layer on each wall, with
any plug between them, and either layer may be absent. With s the share of the flow area that lies inside r,

    ∫ (1 − s) γ dr = the mean velocity relative to the pipe        −∫ s γ dr = that relative to the hole

These are the slopes of one convex function of the unknowns, so Newton's method with a line search finds the only root.

An array with an axis for the walls has the pipe first and the hole second. So `x[::-1]` is the other wall's `x`.
"""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics.exact import first_guess, gauss_rule
from hydrospec.physics.rheology.fluid import Fluid

_TOLERANCE = 1e-4
_MAX_STEPS = 400
_FREE_STEPS = 20
"""The line search starts after this many steps. Nearly every point converges before then, and sooner without it."""
_BLOCK = 1000
"""How many points are integrated at a time, so that the work arrays stay in the processor's cache."""
_MIN_SHEAR_RATE = 1e-6
"""A slower flow is solved at this shear rate, in 1/s, where only the yield stress is left."""
_TINY = 1e-100
_LOG_NODES, _WEIGHTS = gauss_rule(7, 1)
_NODES = np.exp(_LOG_NODES)


class _Problem(NamedTuple):
    """The flows to solve, with a value for each point."""

    fluid: Fluid
    ratio: Array
    """The pipe's diameter over the hole's."""
    target: Array
    """The right sides of the two equations, as (wall, point)."""

    def take(self, points: Array | slice) -> "_Problem":
        fluid = Fluid(
            self.fluid.rheology,
            np.asarray(self.fluid.yield_stress)[points],
            np.asarray(self.fluid.k)[points],
            np.asarray(self.fluid.n)[points],
        )
        return _Problem(fluid, self.ratio[points], self.target[:, points])


class _Derivatives(NamedTuple):
    """The derivatives of the convex function by the stresses on the walls."""

    descent: Array
    """How fast it falls with each wall's stress. Both are zero at the root."""
    curvature: Array
    """Its second derivative by each wall's stress."""
    coupling: Array
    """Its derivative by one wall's stress and then the other's."""


def laminar_gradient(fluid: Fluid, hole: Num, od: Num, velocity: Num, speed: Num) -> Array:
    """The frictional gradient in Pa/m, positive where it raises the pressure below. NaN if it does not converge.

    `velocity` is the mud's mean velocity up the hole and `speed` the pipe's downwards; either may be negative. There
    is no slip at the walls. As a closed string slows to rest the gradient tends to 4 τy/(hole − od), and at rest it
    is 0.
    """
    inputs = np.broadcast_arrays(hole, od, velocity, speed, fluid.yield_stress, fluid.k, fluid.n)
    shape = inputs[0].shape
    outer, inner, mud_up, pipe_down, yield_stress, k, n = (np.ravel(value).astype(float) for value in inputs)
    ratio = inner / outer
    radius = outer / 2
    with np.errstate(all="ignore"):
        target = np.array([mud_up + pipe_down, -mud_up]) / radius
        shear_rate = np.abs(target).sum(axis=0)
        target = target * np.maximum(_MIN_SHEAR_RATE / shear_rate, 1.0)
        problem = _Problem(Fluid(fluid.rheology, yield_stress, k, n), ratio, target)
        stress = _wall_stresses(problem)
        gradient = 2 * (ratio * stress[0] - stress[1]) / (radius * (1 - ratio * ratio))
    return np.where(shear_rate == 0, 0.0, gradient).reshape(shape)


def _wall_stresses(problem: _Problem) -> Array:
    """The stress on the pipe and on the hole. A point leaves the batch once it has converged."""
    stress, reach = _starting_stresses(problem)
    solved = np.full_like(stress, np.nan)
    points = np.arange(stress.shape[1])
    last_step = np.zeros_like(stress)
    last_fall = np.zeros(len(points))
    for count in range(_MAX_STEPS):
        # Take Newton's step. A point for which it is small is done.
        descent, curvature, coupling = _derivatives_by_block(problem, stress)
        determinant = curvature[0] * curvature[1] - coupling * coupling
        step = (curvature[::-1] * descent - coupling * descent[::-1]) / determinant
        error = np.abs(step).sum(axis=0) / np.abs(stress).sum(axis=0)
        done = error < _TOLERANCE
        solved[:, points[done]] = (stress + step)[:, done]

        # Shorten a step that goes too far. The wall that is restrained the more stops at its limit, and the other takes
        # the best step that is left to it.
        allowed = _allowed_share(problem.fluid, stress, step, reach)
        limited = step * allowed
        step = np.where(allowed <= allowed[::-1], limited, (descent - coupling * limited[::-1]) / curvature)
        step = step * _allowed_share(problem.fluid, stress, step, reach).min(axis=0)

        # This is the line search. Where the last step went well past the least value on its line, take half of it back.
        overshot = ((descent * last_step).sum(axis=0) < -0.5 * last_fall) & (count > _FREE_STEPS)
        stress = stress + np.where(overshot, -0.5 * last_step, step)
        last_fall = np.where(overshot, 0.5 * last_fall, (descent * step).sum(axis=0))
        last_step = np.where(overshot, 0.5 * last_step, step)

        remaining = np.flatnonzero(error >= _TOLERANCE)
        if not len(remaining):
            break
        if len(remaining) < len(points):
            problem = problem.take(remaining)
            points = points[remaining]
            reach = reach[remaining]
            stress = stress[:, remaining]
            last_step = last_step[:, remaining]
            last_fall = last_fall[remaining]
    return solved


def _allowed_share(fluid: Fluid, stress: Array, step: Array, reach: Array) -> Array:
    """The share of its step that each wall may take.

    Below the yield stress nothing shears, so Newton's step can be huge. It may cross the plug, but beyond that it may
    only triple the excess over the yield stress, or bring it up to `reach`.
    """
    excess = np.sign(step) * stress - fluid.yield_stress
    return np.asarray(np.fmin((np.maximum(3 * excess, reach) - excess) / np.abs(step), 1.0))


def _starting_stresses(problem: _Problem) -> tuple[Array, Array]:
    """Wall stresses from the shear rates of a Newtonian fluid in a slot, and how far past yield a wall may jump."""
    fluid = problem.fluid
    newtonian_rates = (4 * problem.target - 2 * problem.target[::-1]) / (1 - problem.ratio)
    guess = first_guess(fluid, np.abs(newtonian_rates) + 1e-3 * _MIN_SHEAR_RATE, walls=2)
    size, _ = fluid.tangent(guess.log_rate)
    greater = size.max(axis=0)
    excess = greater - fluid.yield_stress
    reach = excess * (0.02 + 0.5 * excess / greater)
    return np.copysign(size, newtonian_rates), reach


def _derivatives_by_block(problem: _Problem, stress: Array) -> _Derivatives:
    if stress.shape[1] <= _BLOCK:
        return _derivatives(problem, stress)
    blocks = []
    for start in range(0, stress.shape[1], _BLOCK):
        block = slice(start, start + _BLOCK)
        blocks.append(_derivatives(problem.take(block), stress[:, block]))
    return _Derivatives(*(np.concatenate(parts, axis=-1) for parts in zip(*blocks, strict=True)))


def _derivatives(problem: _Problem, stress: Array) -> _Derivatives:
    """Integrate across the sheared layer on each wall, by Gauss's rule."""
    fluid, ratio, target = problem
    area = 1 - ratio * ratio

    # Find C and g of τ = C/r − g r. Each wall has its own copy, signed so that the stress in its layer is positive.
    sign = np.copysign(1.0, stress)
    unsigned_g = (ratio * stress[0] - stress[1]) / area
    c = sign * (stress[1] + unsigned_g)
    g = sign * unsigned_g

    # Place the nodes between each wall and the plug. From here on, arrays are (wall, node, point).
    edge = np.clip(_plug_edges(fluid.yield_stress, c, g), ratio, 1.0)
    edge_to_wall = np.array([ratio - edge[0], 1.0 - edge[1]])
    radius = edge[:, None] + edge_to_wall[:, None] * _NODES
    inverse_radius = np.reciprocal(radius)

    local_stress = np.maximum(c[:, None] * inverse_radius - g[:, None] * radius, _TINY)
    shear_rate = fluid.rate(local_stress)
    if fluid.additive:
        viscous_stress = local_stress - fluid.yield_stress
    else:
        viscous_stress = local_stress - local_stress * (fluid.yield_stress / local_stress) ** fluid.m
    # This is n/r times the slope of the shear rate against the stress.
    fluidity = shear_rate * inverse_radius / np.maximum(viscous_stress, _TINY)

    # These are s and 1 − s, which weigh the shear in the hole's equation and in the pipe's.
    for_hole = (radius * radius - ratio * ratio) / area
    for_pipe = 1.0 - for_hole

    thickness = np.abs(edge_to_wall)
    signed = sign * thickness
    reached = np.array([_integral(shear_rate * for_pipe, signed), _integral(shear_rate * for_hole, signed)])
    shortfall = target - reached

    # A plug that fills the gap has no curvature at all, so a trace is added to keep Newton's step finite.
    trace = 1e-12 * np.abs(target).sum(axis=0) / np.abs(stress).sum(axis=0)
    scale = thickness / fluid.n
    pipe_fluidity = fluidity * for_pipe
    pipe_curvature = _integral(pipe_fluidity * for_pipe, scale) + trace
    hole_curvature = _integral(fluidity * for_hole * for_hole, scale) + trace
    return _Derivatives(
        descent=np.array([ratio * shortfall[0], shortfall[1]]),
        curvature=np.array([pipe_curvature * ratio * ratio, hole_curvature]),
        coupling=_integral(pipe_fluidity * for_hole, scale) * ratio,
    )


def _integral(values: Array, thickness: Array) -> Array:
    """The integral over both layers of values at the nodes, given each layer's thickness."""
    return np.asarray(((_WEIGHTS @ values) * thickness).sum(axis=0))


def _plug_edges(yield_stress: Num, c: Array, g: Array) -> Array:
    """The radius at which c/r − g r falls to the yield stress, on the way in from each wall.

    If it never falls so far there is no plug, and the two layers meet where the stress is least.
    """
    discriminant = yield_stress * yield_stress + 4 * c * g
    root = yield_stress + np.sqrt(discriminant)
    from_pipe = np.where(c[0] > 0, 2 * c[0] / root[0], 0.0)
    from_hole = np.where(g[1] < 0, root[1] / (-2 * g[1]), 1.0)
    return np.where(discriminant < 0, np.sqrt(-c / g), np.array([from_pipe, from_hole]))
