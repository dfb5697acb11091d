"""Turbulent flow: the wall stress from a friction law, a viscosity and an equivalent diameter. All in SI."""

import math
from collections.abc import Callable

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics import friction
from hydrospec.physics.duct import Duct
from hydrospec.physics.laminar import Laminar
from hydrospec.physics.methods import Method
from hydrospec.physics.numerics.newton import newton
from hydrospec.physics.rheology.fluid import Fluid

_TOLERANCE = 2e-3
"""On the last of Newton's steps in ln γ. The error that it leaves in the stress is under a part in ten million."""

VISCOSITIES: dict[str, Callable[[Fluid, Laminar], Num]] = {
    "plastic": lambda fluid, laminar: fluid.plastic_viscosity(),
    "effective": lambda fluid, laminar: fluid.plastic_viscosity() / 3.2,
    "apparent": lambda fluid, laminar: laminar.viscosity,
    "merlo": lambda fluid, laminar: laminar.viscosity / (laminar.shape * laminar.plug),
}
"""The viscosities that are known beforehand. `wall` is not: it depends on the stress being sought."""


def wall_stress(method: Method, fluid: Fluid, density: Num, duct: Duct, velocity: Array, laminar: Laminar) -> Array:
    """Gradient × De/4, where the gradient is 2 f ρ v²/d. A bore's has `turbulent_correction` and drag reduction."""
    scales = duct.scales(method.equivalent_diameter)
    curve = friction.LAWS[method.friction](method, fluid, duct.gap * scales.in_loss)
    factor = method.turbulent_correction if duct.bore else 1 / scales.in_loss
    mass_flux = density * velocity
    inertia = mass_flux * (duct.gap * scales.in_reynolds)  # The Reynolds number is this over the viscosity.
    if method.viscosity == "wall":
        stress = factor * _at_wall_viscosity(curve, fluid, inertia, 0.5 * mass_flux * velocity)
    else:
        reynolds = inertia / VISCOSITIES[method.viscosity](fluid, laminar)
        stress = np.exp(curve.log_f(np.log(reynolds))) * mass_flux * velocity * (0.5 * factor)
    if method.drag_reduction is None or not duct.bore:
        return np.asarray(stress)

    # No polymer takes the friction below Virk's limit, or below that of laminar flow.
    floor = _at_wall_viscosity(friction.VIRK, fluid, inertia, 0.5 * mass_flux * velocity)
    if method.join in ("switch", "interpolate"):  # The other joins keep above the laminar stress by themselves.
        floor = np.maximum(floor, laminar.stress)
    reduced = np.maximum(stress * (1 - method.drag_reduction), floor)
    return np.asarray(np.minimum(reduced, stress))


def _at_wall_viscosity(curve: friction.FrictionCurve, fluid: Fluid, inertia: Array, velocity_head: Array) -> Array:
    """Solve τ = f(Re) `velocity_head` with Re = `inertia` γ/τ, for the wall's shear rate γ, and return its stress τ."""
    log_inertia = np.log(inertia)
    log_head = np.log(velocity_head)

    def step(log_rate: Array) -> Array:
        stress, slope = fluid.tangent(log_rate)
        log_stress = np.log(stress)
        flow_index = slope / stress
        log_reynolds = log_inertia + log_rate - log_stress
        log_f = curve.log_f(log_reynolds)
        error = log_head + log_f - log_stress
        return np.asarray(error / (flow_index + curve.fall(log_reynolds, log_f) * (1.0 - flow_index)))

    # Blasius's law makes γ τ³ a known number. The root lies below those for τ = τy and for τ = k γ^n, and the
    # more so the nearer those are to each other.
    log_known = 4.0 * log_head - log_inertia + 4 * math.log(0.0791)
    if_all_yield = log_known - 3 * np.log(fluid.yield_stress)
    if_all_viscous = (log_known - 3 * np.log(fluid.k)) / (3 * fluid.n + 1)
    start = np.minimum(if_all_yield, if_all_viscous) - 1 / (1 + np.square(0.5 * (if_all_yield - if_all_viscous)))
    stress, _ = fluid.tangent(newton(step, start, _TOLERANCE))
    return stress
