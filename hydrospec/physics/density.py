"""Mud density against pressure and temperature, from the way its oil and its water each swell and shrink.

Pressures are gauge, in Pa; temperatures are in K. `base` is water, oil, mineral-oil or synthetic.
"""

from typing import NamedTuple

import numpy as np

from hydrospec._common.arrays import Array, Num
from hydrospec.physics.constants import PPG, PSI
from hydrospec.physics.validity import Range, RangeCheck

_ZERO_CELSIUS = 273.15
_ATMOSPHERE = 101_325.0

# Within these, the liquids' equations were compared with the reference equations of state of water and n-dodecane.
TEMPERATURE = Range("the mud density model", "temperature", "temperature", _ZERO_CELSIUS, _ZERO_CELSIUS + 200)
PRESSURE = Range("the mud density model", "pressure", "pressure", -_ATMOSPHERE, 140e6)


class BaseOil(NamedTuple):
    """A refined oil: its density at 60 °F in kg/m³, and K0 and K1 of its group in API MPMS 11.1."""

    density: float
    k0: float
    k1: float


class Coefficients(NamedTuple):
    """A liquid whose density is a1 + b1 P + c1 P² + (a2 + b2 P + c2 P²) T, in ppg, psi and °F, as in API RP 13D."""

    a1: Num
    b1: Num
    c1: Num
    a2: Num
    b2: Num
    c2: Num

    def density(self, pressure: Num, temperature: Num) -> Array:
        """The density in kg/m³, from Pa and K. It is level past 30,000 psi and 500 °F, where the fit turns back."""
        p = np.minimum(pressure / PSI, 30_000)
        t = np.minimum(_fahrenheit(temperature), 500)
        return np.asarray(PPG * (self.a1 + p * (self.b1 + p * self.c1) + t * (self.a2 + p * (self.b2 + p * self.c2))))


# Zamora and others 2013, second-hand: their diesel D1, mineral oil MO1, synthetic S1, and brine of 19.3 % by weight.
BASE_FLUIDS = {
    "diesel": Coefficients(7.1101, 2.61e-5, -1.23e-10, -2.90e-3, 8.14e-8, -1.37e-12),
    "mineral-oil": Coefficients(6.7422, 3.32e-5, -3.46e-10, -2.85e-3, 6.31e-8, -8.40e-13),
    "synthetic": Coefficients(6.6962, 2.83e-5, -1.90e-10, -2.72e-3, 6.87e-8, -1.00e-12),
}
BRINES = {"calcium-chloride": Coefficients(10.0290, 1.68e-5, 1.11e-10, -3.09e-3, 3.43e-8, -6.36e-13)}


class Liquids(NamedTuple):
    """What a mud says of its oil and its water. None is the generic oil of its base, or fresh water."""

    oil: Coefficients | None = None
    brine: Coefficients | None = None


_GENERIC = Liquids()
_SIXTY_FAHRENHEIT = _ZERO_CELSIUS + 140 / 9
_DIESEL = BaseOil(845.0, 103.872, 0.2701)  # K0 and K1 are those of the fuel oils.
_OILS: dict[str, BaseOil | Coefficients] = {
    "water": _DIESEL,
    "oil": _DIESEL,
    "mineral-oil": BASE_FLUIDS["mineral-oil"],
    "synthetic": BaseOil(790.0, 330.301, 0.0),  # K0 and K1 are those of the jet fuels, which are as dense.
}
"""The oil of each base, for a mud that names none."""
_WATER_DENSITY = 1000.0
_BARITE_DENSITY = 4200.0
_OIL_SHARE = 0.8
"""The share of the liquid that is oil, in an oil- or synthetic-based mud."""


class Fractions(NamedTuple):
    """The shares of a mud's whole volume. The rest is solids."""

    oil: Num
    water: Num


class MudDensity:
    """The density of a mud that weighs `density` at 0 gauge and the reference temperature.

        ρ = ρ0 / (1 + fo (ρo0/ρo − 1) + fw (ρw0/ρw − 1))

    This is a mass balance with rigid solids. The fractions fo and fw are of the whole mud's volume at the reference
    state, as a retort gives them; one that is not given comes from `default_fractions`.
    """

    def __init__(
        self,
        base: str,
        density: Num,
        reference_temperature: Num,
        oil_fraction: Num | None = None,
        water_fraction: Num | None = None,
        liquids: Liquids = _GENERIC,
    ) -> None:
        self.density = density
        self.fractions = default_fractions(base, density, oil_fraction, water_fraction, liquids)
        self.has_oil = bool(np.any(self.fractions.oil))
        self.oil = liquids.oil or _OILS[base]
        self.brine = liquids.brine
        self.oil_at_reference = _oil_at(self.oil, 0.0, reference_temperature)
        self.water_at_reference = _water_at(self.brine, 0.0, reference_temperature)

    def at(self, pressure: Num, temperature: Num) -> Array:
        """In kg/m³."""
        water_swell = self.water_at_reference / _water_at(self.brine, pressure, temperature) - 1
        swell = 1 + self.fractions.water * water_swell
        if self.has_oil:
            oil_swell = self.oil_at_reference / _oil_at(self.oil, pressure, temperature) - 1
            swell = swell + self.fractions.oil * oil_swell
        return np.asarray(self.density / swell)


def _oil_at(oil: BaseOil | Coefficients, pressure: Num, temperature: Num) -> Array:
    if isinstance(oil, Coefficients):
        return oil.density(pressure, temperature)
    return oil_density(oil, pressure, temperature)


def _water_at(brine: Coefficients | None, pressure: Num, temperature: Num) -> Array:
    if brine is None:
        return water_density(pressure, temperature)
    return brine.density(pressure, temperature)


def density_ranges(pressure: Num, temperature: Num) -> list[RangeCheck]:
    return [PRESSURE.against(pressure), TEMPERATURE.against(temperature)]


def default_fractions(
    base: str, density: Num, oil: Num | None = None, water: Num | None = None, liquids: Liquids = _GENERIC
) -> Fractions:
    """Volume fractions of oil and water that give the mud its density, keeping any that is given.

    All solids are taken as barite (4200 kg/m³). A water-based mud has no oil; the others have
    an oil to water ratio of 80:20. A mud lighter than its liquid has no solids.
    """
    base_oil = liquids.oil or _OILS[base]
    oil_weight = base_oil.density(0.0, _SIXTY_FAHRENHEIT) if isinstance(base_oil, Coefficients) else base_oil.density
    water_weight = liquids.brine.density(0.0, _SIXTY_FAHRENHEIT) if liquids.brine else _WATER_DENSITY
    # The mud is lighter than barite by what its liquids take off: relief = oil · oil_relief + water · water_relief.
    relief = _BARITE_DENSITY - density
    oil_relief = _BARITE_DENSITY - oil_weight
    water_relief = _BARITE_DENSITY - water_weight

    if oil is None:
        if base == "water":
            oil = 0.0
        elif water is not None:
            oil = np.clip((relief - water * water_relief) / oil_relief, 0, 1 - water)
        else:
            liquid = np.clip(relief / (_OIL_SHARE * oil_relief + (1 - _OIL_SHARE) * water_relief), 0, 1)
            return Fractions(_OIL_SHARE * liquid, (1 - _OIL_SHARE) * liquid)
    if water is None:
        water = np.clip((relief - oil * oil_relief) / water_relief, 0, 1 - oil)
    return Fractions(oil, water)


def water_density(pressure: Num, temperature: Num) -> Array:
    """Fresh water, in kg/m³: Batzle and Wang (1992), equation 27a, second-hand. It takes °C and MPa."""
    t = temperature - _ZERO_CELSIUS
    p = (pressure + _ATMOSPHERE) / 1e6
    heat = t * (-80 + t * (-3.3 + 0.00175 * t))
    squeeze = p * (489 + t * (-2 + t * (0.016 - 1.3e-5 * t)) - p * (0.333 + 0.002 * t))
    return np.asarray(1000 + 1e-3 * (heat + squeeze))


def oil_density(oil: BaseOil, pressure: Num, temperature: Num) -> Array:
    """A refined oil, in kg/m³. With t in °F, p in psi and ρ60 in kg/m³,

        ρ = ρ60 exp(−x (1 + 0.8 x)) / (1 − C ln(1 + F p / C)),    x = (K0/ρ60² + K1/ρ60) (t − 60)
        F = 1e-5 exp(−1.9947 + 0.00013427 t + (793920 + 2326 t) / ρ60²)

    The expansion and the compressibility F are those of API MPMS 11.1, second-hand. That standard is for pipeline
    pressures; Tait's equation, with its customary C = 0.0894, carries it to those of a well.
    """
    tait = 0.0894
    t = _fahrenheit(temperature)
    x = (oil.k0 / oil.density + oil.k1) / oil.density * (t - 60)
    compressibility = 1e-5 * np.exp(-1.9947 + 0.00013427 * t + (793920 + 2326 * t) / oil.density**2)
    squeeze = tait * np.log(1 + compressibility / (PSI * tait) * np.maximum(pressure, -_ATMOSPHERE))
    return np.asarray(oil.density * np.exp(-x * (1 + 0.8 * x)) / (1 - squeeze))


def _fahrenheit(temperature: Num) -> Num:
    return (temperature - _ZERO_CELSIUS) * 1.8 + 32
