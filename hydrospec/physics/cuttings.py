"""Cuttings in steady drilling: how fast they slip, how much they load the annulus, and the velocity that cleans it.

All in SI. `size` is a cutting's diameter, `velocity` the mud's flow rate up the annulus over its area, and
`solids_rate` the volume of rock drilled each second.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics.annulus import wall_rate
from hydrospec.physics.constants import CENTIPOISE, FOOT, INCH, PPG, G
from hydrospec.physics.rheology.fluid import Fluid
from hydrospec.physics.validity import Range, RangeCheck

PACKING = 0.63
"""The share of a bed of cuttings that is rock."""

_LARSEN = "Larsen's hole-cleaning model"
INCLINATION = Range(_LARSEN, "inclination", "angle", math.radians(55), math.radians(90))
# The rest are this project's bounds on straight-line fits that would otherwise run to absurd values.
VISCOSITY = Range(_LARSEN, "apparent viscosity", "viscosity", 0.0, 100 * CENTIPOISE)
SIZE = Range(_LARSEN, "cuttings size", "diameter", 0.0, 0.3 * INCH)
HOLE = Range(_LARSEN, "hole diameter", "diameter", 0.0, 10 * INCH)
MUD_DENSITY = Range(_LARSEN, "mud density", "density", 0.0, 15 * PPG)
ROTATION = Range(_LARSEN, "rotary speed", "rpm", 0.0, 200 / 60)
CONCENTRATION = Range("Moore's slip velocity", "cuttings concentration", "number", 0.0, 0.1, fraction=True)

_VERTICAL = math.radians(10)
"""No bed forms up to this inclination."""
_DEVIATED = math.radians(30)
"""Larsen's model applies in full from this inclination."""
_MAX_STEPS = 16
"""The most steps that a search for a velocity takes."""


class Suspension(NamedTuple):
    """The cuttings that the mud carries."""

    transport_ratio: Array
    """The cuttings' velocity over the mud's: 1 − slip / velocity, and never below 0."""
    concentration: Array
    """The share of the moving mixture that is rock."""


class _Larsen(NamedTuple):
    critical_velocity: Array
    viscosity: Array
    """The apparent viscosity at that velocity."""


def slip_velocity(
    fluid: Fluid, density: Num, size: Num, cuttings_density: Num, velocity: Num, hole: Num, od: Num
) -> Array:
    """Moore's slip velocity of a lone cutting (second-hand): √(4 g d Δρ / (3 f ρ)), with Re = ρ slip d / μ.

    The drag coefficient f is the greatest of 40/Re, 22/√Re and 1.5, so his three regimes meet without a step. μ is the
    apparent viscosity at the annulus's wall shear rate or, in slow flow, at the rate that the sinking cutting itself
    causes. That floor is this project's own; without it a thinning mud at rest would hold any cutting.
    """
    # At the terminal velocity, f ρ slip² equals this. Each regime's f gives a slip, and the least slip is the answer.
    weight = 4 / 3 * G * size * np.maximum(cuttings_density - density, 0)
    newton = np.sqrt(weight / (1.5 * density))
    own_rate = np.minimum(fluid.rate(weight / 40), newton / size)
    viscosity = _apparent_viscosity(fluid, np.maximum(wall_rate(velocity, hole, od), own_rate))
    stokes = weight * size / (40 * viscosity)
    between = np.cbrt((weight / 22) ** 2 * size / (density * viscosity))
    return np.asarray(np.minimum(np.minimum(stokes, between), newton))


def suspension(slip: Num, velocity: Num, hole: Num, od: Num, solids_rate: Num) -> Suspension:
    """How well the mud lifts the cuttings, and how many it carries.

    The concentration c balances the two streams, which differ in speed by the slip s: v / (1 − c) − j / c = s, where j
    is the solids rate over the area. It stops at `PACKING`. The whole slip counts at any inclination, which errs to a
    heavier annulus.
    """
    upward = np.maximum(velocity, 0)
    flux = solids_rate / area(hole, od)
    tiny = np.finfo(float).tiny
    transport_ratio = np.maximum(upward - slip, 0) / np.maximum(upward, tiny)
    # The balance is a quadratic in the cuttings' own velocity, j / c.
    net = upward + flux - slip
    cuttings_velocity = (net + np.sqrt(net**2 + 4 * slip * flux)) / 2
    concentration = flux / np.maximum(cuttings_velocity, np.maximum(flux, tiny))
    return Suspension(transport_ratio, np.minimum(concentration, PACKING))


def larsen_bed(
    fluid: Fluid,
    density: Num,
    size: Num,
    velocity: Num,
    hole: Num,
    od: Num,
    inclination: Num,
    solids_rate: Num,
    omega: Num = 0.0,
) -> Array:
    """Larsen's bed (second-hand), which grows until the flow above it reaches his critical velocity.

    It covers (1 − v / critical) (0.97 − 0.00231 μ) of the annulus, μ in cP, and fades out from 30° to 10°.
    """
    critical, viscosity = _larsen(fluid, density, size, hole, od, inclination, solids_rate, omega)
    shortfall = np.maximum(1 - np.maximum(velocity, 0) / critical, 0)
    covered = shortfall * (0.97 - 0.00231 * VISCOSITY.clip(viscosity) / CENTIPOISE)
    return np.asarray(covered * deviation(inclination) * np.greater(solids_rate, 0))


def rock_share(concentration: Num, bed: Num) -> Array:
    """The share of the annulus's volume that is rock, whether it moves or lies in the bed."""
    return np.asarray(concentration * (1 - bed) + PACKING * bed)


def transport_ranges(concentration: Num) -> list[RangeCheck]:
    """A lone cutting's slip says little about a crowded annulus."""
    return [CONCENTRATION.against(concentration)]


def cleaning_velocity(
    fluid: Fluid,
    density: Num,
    size: Num,
    cuttings_density: Num,
    hole: Num,
    od: Num,
    inclination: Num,
    solids_rate: Num,
    max_concentration: Num = 0.05,
    omega: Num = 0.0,
    most_slip: float | None = None,
) -> Array:
    """The least annular velocity that cleans the hole, with the string turning at `omega` (rad/s).

    Up to 10° it is the velocity at which `suspension` gives `max_concentration`. From 30° it is Larsen's critical
    velocity, at which no bed forms, if that is greater. Between the two it is interpolated in inclination.
    `most_slip` caps the slip of the first, as a share of the velocity, in a hole that is swept.
    """
    flux = solids_rate / area(hole, od)

    def lifting(velocity: Num) -> Array:
        slip = slip_velocity(fluid, density, size, cuttings_density, velocity, hole, od)
        return np.asarray((1 - max_concentration) * (slip + flux / max_concentration))

    # Slip rises with velocity, so coming down from a velocity beyond any well's never passes below the answer.
    vertical = _fixed_point(lifting, 100.0)
    if most_slip is not None:
        mud_share = 1 - max_concentration
        vertical = np.minimum(vertical, mud_share * flux / max_concentration / (1 - mud_share * most_slip))
    critical = _larsen(fluid, density, size, hole, od, inclination, solids_rate, omega).critical_velocity
    return np.asarray(vertical + deviation(inclination) * np.maximum(critical - vertical, 0))


def cleaning_ranges(
    fluid: Fluid, density: Num, size: Num, hole: Num, od: Num, inclination: Num, solids_rate: Num, omega: Num = 0.0
) -> list[RangeCheck]:
    """The ranges of `cleaning_velocity` and of the bed."""
    used = np.greater(inclination, _VERTICAL) & np.greater(solids_rate, 0)
    # A warning needs only a rough viscosity, so the search is cut short.
    viscosity = _larsen(fluid, density, size, hole, od, inclination, solids_rate, omega, steps=2).viscosity
    return [
        INCLINATION.against(inclination, used),
        VISCOSITY.against(viscosity, used),
        SIZE.against(size, used),
        HOLE.against(hole, used),
        MUD_DENSITY.against(density, used),
        ROTATION.against(np.abs(omega) / math.tau, used),
    ]


def _larsen(
    fluid: Fluid,
    density: Num,
    size: Num,
    hole: Num,
    od: Num,
    inclination: Num,
    solids_rate: Num,
    omega: Num,
    steps: int = _MAX_STEPS,
) -> _Larsen:
    """Larsen's critical velocity (SPE 25872, second-hand), and the apparent viscosity μ at that velocity.

        critical = j / C + slip · Cangle · Csize · Cweight · Crpm,    C = (0.01778 ROP + 0.505) %
        slip = 0.00516 μ + 3.006 up to 53 cP, then 0.02554 (μ − 53) + 3.28

    in ft/s, ft/h, cP, degrees, inches and ppg. Crpm is a later addition to his model.
    """
    rop = solids_rate / area(hole, 0.0) * 3600 / FOOT
    travel = solids_rate / area(hole, od) / ((0.01778 * rop + 0.505) / 100)
    angle = np.degrees(np.clip(inclination, _DEVIATED, INCLINATION.high))
    angle_factor = 0.0342 * angle - 0.000233 * angle**2 - 0.213
    size_factor = 1.286 - 1.04 * SIZE.clip(size) / INCH
    weight_factor = 1 - 0.0333 * np.maximum(MUD_DENSITY.clip(density) / PPG - 8.7, 0)
    rpm_factor = 1 - ROTATION.clip(np.abs(omega) / math.tau) * 60 / 600
    correction = angle_factor * size_factor * weight_factor * rpm_factor

    def critical(velocity: Num) -> Array:
        mu = VISCOSITY.clip(_apparent_viscosity(fluid, wall_rate(velocity, hole, od))) / CENTIPOISE
        slip = np.maximum(0.00516 * mu + 3.006, 0.02554 * (mu - 53) + 3.28)
        return np.asarray(travel + correction * FOOT * slip)

    # The viscosity depends on the velocity that is being sought.
    velocity = _fixed_point(critical, 1.0, steps)
    return _Larsen(velocity, _apparent_viscosity(fluid, wall_rate(velocity, hole, od)))


def _fixed_point(step: Callable[[Num], Array], start: float, steps: int = _MAX_STEPS) -> Array:
    """Apply `step` until the value stops changing. A point then keeps it, whatever the rest of its batch does."""
    value = step(start)
    moving = np.ones((), dtype=bool)
    for _ in range(steps - 1):
        last = value
        value = np.where(moving, step(value), value)
        moving = np.abs(value - last) > 1e-6 * value
        if not moving.any():
            break
    return value


def deviation(inclination: Num) -> Array:
    """0 in a vertical hole and 1 in a deviated one."""
    return np.asarray(np.clip((inclination - _VERTICAL) / (_DEVIATED - _VERTICAL), 0, 1))


def _apparent_viscosity(fluid: Fluid, rate: Num) -> Array:
    """The apparent viscosity in an annulus: API RP 13D's laminar wall stress over the nominal shear rate.

    For a power law this is Moore's, and for a Bingham mud the field formula PV + 5 YP (hole − od) / v.
    """
    at_wall = fluid._replace(yield_stress=1.5**fluid.n * fluid.yield_stress)
    return np.asarray(at_wall.stress(rate * (2 * fluid.n + 1) / (3 * fluid.n)) / rate)


def area(hole: Num, od: Num) -> Num:
    """The area of an annulus."""
    return math.pi / 4 * (hole**2 - od**2)
