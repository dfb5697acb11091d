"""Corrections to the loss of a smooth, concentric, still annulus: eccentricity, rotation and tool joints.

`turbulence` runs from 0 in laminar flow to 1 in turbulent flow, and blends the two forms of each correction.
"""

import math

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics.rheology.fluid import Fluid
from hydrospec.physics.validity import Range, RangeCheck

_HACIISLAMOGLU = "Haciislamoglu's eccentricity correction"
ECCENTRICITY = Range(_HACIISLAMOGLU, "eccentricity", "number", 0.0, 0.95)
FLOW_INDEX = Range(_HACIISLAMOGLU, "flow index", "number", 0.4, 1.0)
DIAMETER_RATIO = Range(_HACIISLAMOGLU, "ratio of pipe to hole diameter", "number", 0.3, 0.9)
SWIRL = Range("the rotation estimate", "ratio of the pipe's surface speed to annular velocity", "number", 0.0, 4.0)
STIRRING_SPEED = Range("the measured effect of rotation", "rotary speed", "rpm", 0.0, 200 / 60)
STIRRING_RATIO = Range("the measured effect of rotation", "ratio of pipe to hole diameter", "number", 0.0, 0.85)

TAPERED_BORE = 0.2
"""The share of `joint_loss` that a joint's tapered bore costs, fitted to the field cases of Ashena and others."""

_STIRRING = 0.021
"""The constant of `stirring_gradient`, fitted to the downhole pressures of four Volve wells."""
_LYING = math.radians(5)
"""The inclination from which a string lies on the low side of the hole."""
_USUAL_JOINT = 1.3
"""A tool joint's outside diameter over its pipe's."""
_WIDE_SIDE_TURBULENT = 1000.0
"""The Reynolds number at which laminar flow ends on the wide side of an eccentric annulus."""
_TURBULENT = 2100.0
"""The Reynolds number at which laminar flow ends in a centred annulus."""
_CRITICAL_TAYLOR = 1700.0
"""The Taylor number at which vortices set in round a turning pipe."""
_CREEP = 1e-9
"""A velocity in m/s too small to matter, which keeps ratios finite at rest."""


def wall_rate(velocity: Num, hole: Num, od: Num) -> Array:
    """The nominal shear rate at the walls, 12 v / (hole − od), in 1/s. Never quite 0, so that it can divide."""
    return np.asarray(np.maximum(np.abs(velocity), _CREEP) * (12 / (hole - od)))


def nominal_reynolds(fluid: Fluid, density: Num, hole: Num, od: Num, velocity: Num) -> Array:
    """8 ρ v² / τ, with τ the mud's stress at `wall_rate`. It is the same whatever the friction method."""
    return np.asarray(8 * density * np.square(velocity) / fluid.stress(wall_rate(velocity, hole, od)))


def flow_index(fluid: Fluid, rate: Num) -> Array:
    """The local slope of the flow curve, d ln τ / d ln γ, at a shear rate above 0."""
    yield_share = fluid.yield_stress / fluid.stress(rate)
    if not fluid.additive:
        yield_share = yield_share**fluid.m
    return np.asarray(fluid.n * (1 - yield_share))


def eccentricity_factor(eccentricity: Num, n: Num, ratio: Num, turbulence: Num) -> Array:
    """The loss of an eccentric annulus over that of a concentric one. With r = `ratio` = od / hole,

        1 − a (e/n) r^0.8454 − b e² √n r^0.1852 + c e³ √n r^0.2527

    where a, b, c are 0.072, 1.5, 0.96 in laminar flow and 0.048, 2/3, 0.285 in turbulent flow. The local flow index
    `n` is held to its range, since it falls to 0 as a mud with a yield stress comes to rest. Source: Haciislamoglu,
    as API RP 13D (2017) equations 87 and 88, second-hand.
    """
    e = eccentricity
    n = FLOW_INDEX.clip(n)
    root_n = np.sqrt(n)
    # The geometry is multiplied out first, since a batch usually has one column of it.
    linear = e * np.power(ratio, 0.8454) / n
    square = e * e * np.power(ratio, 0.1852)
    cube = e * e * e * np.power(ratio, 0.2527)
    laminar = 1 - 0.072 * linear + (0.96 * cube - 1.5 * square) * root_n
    turbulent = 1 - 0.048 * linear + (0.285 * cube - 2 / 3 * square) * root_n
    return np.asarray(laminar + turbulence * (turbulent - laminar))


def eccentricity_ranges(eccentricity: Num, n: Num, ratio: Num) -> list[RangeCheck]:
    used = np.greater(eccentricity, 0)
    return [ECCENTRICITY.against(eccentricity), FLOW_INDEX.against(n, used), DIAMETER_RATIO.against(ratio, used)]


def estimated_eccentricity(inclination: Num, hole: Num, od: Num, joint_od: Num) -> Array:
    """sin(inclination) (hole − joint_od) / (hole − od), and at most 0.95. Without tool joints, `joint_od` is `od`.

    The quotient is the eccentricity of a straight pipe that lies on its tool joints. The sine, the share of its weight
    that presses it there, is this project's own assumption. Real pipe lies down sooner, so this errs to a higher ECD.
    """
    return ECCENTRICITY.clip(np.sin(inclination) * (hole - np.maximum(joint_od, od)) / (hole - od))


def resting_eccentricity(inclination: Num, hole: Num, od: Num, joint_od: Num) -> Array:
    """(hole − joint_od) / (hole − od), and at most 0.95: a pipe that lies on its tool joints.

    A long string is too limp to stay off the wall of a hole that leans at all. So this holds from 5°, and falls in
    proportion to a centred pipe in a vertical hole. A part with no joints, whose `joint_od` is `od`, is taken to have
    usual ones or stabilisers: lying flat on the wall, it would get a relief that no real string has.
    """
    joint_od = np.where(joint_od > od, joint_od, _USUAL_JOINT * od)
    lying = np.minimum(np.minimum(inclination, math.pi - inclination) / _LYING, 1)
    return ECCENTRICITY.clip(lying * (hole - joint_od) / (hole - od))


def wide_side_turbulence(reynolds: Num, turbulence: Num) -> Array:
    """The `turbulence` for `eccentricity_factor`, given that the fast, wide side of the annulus turns turbulent first.

    It rises from 0 to 1 as `nominal_reynolds` goes from 1000 to 2100, and is never below the centred flow's own.
    """
    early = (reynolds - _WIDE_SIDE_TURBULENT) / (_TURBULENT - _WIDE_SIDE_TURBULENT)
    return np.asarray(np.maximum(np.minimum(early, 1), turbulence))


def stirring_gradient(density: Num, hole: Num, od: Num, velocity: Num, omega: Num, reynolds: Num) -> Array:
    """The Pa/m that a string turning at `omega` (rad/s) adds to the annular loss. `reynolds` is `nominal_reynolds`.

        0.021 (od / hole)² ρ v u / (hole − od) · min(1, √(2100 / Re)),    1/u² = 1/U² + 1/(4 v)²

    A real string whirls and is bent, so it stirs the mud across the gap, and the more so the more of the hole it fills.
    That acts as an eddy viscosity in proportion to its surface speed U = ω od / 2. The form is this project's own.

    The constant is fitted to measurements in 8½ to 17½ in holes, at up to 180 rpm and in laminar flow. Two bounds,
    fitted to nothing, carry it beyond them: u stays under 4 v, and the effect fades where turbulence already stirs the
    mud. The second leaves water near the swirl law of `rotation_factor`.
    """
    speed = np.abs(velocity)
    ratio = _speed_ratio(od, velocity, omega)
    stirring = speed * ratio / np.sqrt(1 + np.square(ratio / SWIRL.high))  # This is u.
    fade = np.sqrt(_TURBULENT / np.maximum(reynolds, _TURBULENT))
    return np.asarray(_STIRRING * np.square(od / hole) / (hole - od) * density * speed * stirring * fade)


def stirring_ranges(hole: Num, od: Num, omega: Num) -> list[RangeCheck]:
    turning = np.not_equal(omega, 0)
    return [STIRRING_SPEED.against(np.abs(omega) / math.tau), STIRRING_RATIO.against(od / hole, turning)]


def rotation_factor(
    fluid: Fluid, density: Num, hole: Num, od: Num, velocity: Num, omega: Num, relief: Num, turbulence: Num
) -> Array:
    """The annular loss with the string turning at `omega` (rad/s) over that with it still. Never below 1.

    This project's own estimate, fitted to nothing and not checked against measurements. It multiplies two effects.

    Inertia carries mud round from the wide side of an eccentric annulus to the narrow side, and so takes back some of
    the `relief` R that `eccentricity_factor` gives: 1 + (1/R − 1) Ta / (Ta + 1700). Ta = (ρ ω / μ)² r h³ is the Taylor
    number, for pipe radius r, radial gap h and the viscosity at the combined axial and rotary shear rate. At
    drilling speeds Ta is far above 1700, its value at the onset of vortices, and nearly all the relief is lost.

    In turbulent flow the mud swirls at half the pipe's surface speed, and Blasius's law on the resultant velocity
    raises the axial wall stress by (1 + (ω r / 2 v)²)^(3/8), with ω r / v held to its range.

    Shear thinning by rotation, which lowers the loss in a laboratory annulus, is left out: field studies often find
    that rotation raises the ECD (Ahmed and others, SPE 135587, abstract).
    """
    radius = od / 2
    gap = (hole - od) / 2
    rate = np.sqrt(np.square(wall_rate(velocity, hole, od)) + np.square(omega * radius / gap))
    taylor = np.square(density * rate / fluid.stress(rate)) * (omega**2 * radius * gap**3)
    inertia = 1 + (1 / relief - 1) * taylor / (taylor + _CRITICAL_TAYLOR)
    swirl = (1 + (SWIRL.clip(_speed_ratio(od, velocity, omega)) / 2) ** 2) ** (3 / 8)
    return np.asarray(inertia * (1 + turbulence * (swirl - 1)))


def rotation_ranges(od: Num, velocity: Num, omega: Num, turbulence: Num) -> list[RangeCheck]:
    return [SWIRL.against(_speed_ratio(od, velocity, omega), np.greater(turbulence, 0.5))]


def _speed_ratio(od: Num, velocity: Num, omega: Num) -> Array:
    """The speed of the pipe's surface over the annular velocity."""
    return np.asarray(np.abs(omega) * od / 2 / np.maximum(np.abs(velocity), _CREEP))


def joint_loss(density: Num, velocity_narrow: Num, area_ratio: Num) -> Array:
    """Pa lost in entering and leaving one tool joint, in the bore or the annulus, apart from its wall friction.

        (0.5 (1 − σ) + (1 − σ)²) ρ v² / 2

    σ is the narrow flow area over the wide, and v the velocity in the narrow. The terms are a sudden contraction
    (Crane TP 410) and a sudden expansion (Borda–Carnot), second-hand from the `fluids` library. They are for turbulent
    flow past square shoulders; tapered ones lose less.
    """
    blocked = np.maximum(1 - area_ratio, 0)
    return np.asarray((0.5 * blocked + blocked**2) * density * np.square(velocity_narrow) / 2)
