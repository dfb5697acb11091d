import numpy as np
import pytest
from numpy.testing import assert_allclose

from hydrospec.physics.constants import PPG, PSI
from hydrospec.physics.density import (
    BASE_FLUIDS,
    BRINES,
    BaseOil,
    Liquids,
    MudDensity,
    default_fractions,
    density_ranges,
    oil_density,
    water_density,
)

BASES = ["water", "oil", "synthetic"]
ROOM = 293.15

# Reference equations of state, evaluated with CoolProp: IAPWS-95, and Lemmon and Huber (2004) for n-dodecane.
PRESSURES = np.array([2, 35, 70, 140]) * 1e6
TEMPERATURES = np.array([[4], [60], [100], [150], [200]]) + 273.15
WATER = [
    [1000.96, 1016.63, 1032.06, 1059.68],
    [984.07, 997.92, 1011.59, 1036.39],
    [959.29, 974.02, 988.36, 1014.02],
    [917.93, 935.43, 951.98, 980.68],
    [865.07, 887.88, 908.34, 942.20],
]
DODECANE = [
    [762.65, 781.48, 797.62, 823.21],
    [721.66, 746.35, 766.23, 796.31],
    [692.30, 722.33, 745.24, 778.71],
    [654.35, 693.06, 720.23, 758.12],
    [613.67, 664.30, 696.29, 738.78],
]


def mud_density(base, density, reference, pressure, temperature, *fractions, **liquids):
    return MudDensity(base, density, reference, *fractions, **liquids).at(pressure, temperature)


def test_a_mud_of_plain_water_follows_the_steam_tables():
    assert_allclose(mud_density("water", 998.21, ROOM, PRESSURES, TEMPERATURES, 0.0, 1.0), WATER, rtol=0.005)


def test_the_oil_equation_predicts_dodecane_from_its_density_alone():
    assert_allclose(oil_density(BaseOil(752.73, 330.301, 0), PRESSURES, TEMPERATURES), DODECANE, rtol=0.014)


def test_a_mud_of_plain_diesel_is_near_sorelles_table():
    # SPE 11118, second-hand from welleng, in ppg. Its hot diesel is stiffer than API MPMS 11.1 has it.
    table = [[6.9597, 7.1621, 7.2721], [6.6598, 6.8789, 6.9930], [6.3575, 6.5965, 6.7198]]
    temperature = (np.array([[100], [200], [300]]) + 459.67) / 1.8
    pressure = np.array([0, 6985, 12485]) * PSI
    assert_allclose(mud_density("oil", 6.9597, temperature[0], pressure, temperature, 1.0, 0.0), table, rtol=0.023)


@pytest.mark.parametrize("base", BASES)
def test_the_given_density_holds_exactly_at_the_reference_state(base):
    assert mud_density(base, 1500.0, 322.0, 0.0, 322.0) == 1500


def test_the_volumes_of_oil_water_and_rigid_solids_add():
    def volume(oil, water):
        return 1500 / mud_density("synthetic", 1500.0, ROOM, 60e6, 400.0, oil, water)

    assert volume(0.0, 0.0) == 1
    assert volume(0.6, 0.15) == pytest.approx(0.6 * volume(1.0, 0.0) + 0.15 * volume(0.0, 1.0) + 0.25)
    assert volume(0.0, 1.0) == pytest.approx(water_density(0.0, ROOM) / water_density(60e6, 400.0))


@pytest.mark.parametrize("base", BASES)
def test_mud_is_heavier_when_squeezed_and_lighter_when_hot(base):
    density = mud_density(base, 1400.0, ROOM, np.linspace(0, 200e6, 21), np.linspace(277, 500, 21)[:, None])
    assert (np.diff(density, axis=1) > 0).all()
    assert (np.diff(density, axis=0) < 0).all()
    assert np.isnan(mud_density(base, np.array([np.nan, 1400]), ROOM, np.array([0, np.nan]), ROOM)).all()


@pytest.mark.parametrize(("base", "oil_weight"), [("water", 845), ("oil", 845), ("synthetic", 790)])
@pytest.mark.parametrize("given", [{}, {"oil": 0.5}])
def test_default_fractions_weigh_as_much_as_the_mud(base, oil_weight, given):
    density = np.array([1100.0, 1500, 2200])
    oil, water = default_fractions(base, density, **given)
    assert_allclose(oil * oil_weight + water * 1000 + (1 - oil - water) * 4200, density)
    assert_allclose(oil, given.get("oil", 0 if base == "water" else 4 * water))


def test_a_given_water_fraction_sets_the_oil():
    assert default_fractions("oil", 0.6 * 845 + 0.2 * 1000 + 0.2 * 4200, water=0.2) == pytest.approx((0.6, 0.2))


@pytest.mark.parametrize("base", BASES)
def test_a_mud_lighter_than_its_liquid_has_no_solids(base):
    assert sum(default_fractions(base, 700.0)) == pytest.approx(1)


def test_a_geothermal_temperature_is_out_of_range():
    outside = [check.range.quantity for check in density_ranges(50e6, 520.0) if check.outside().size]
    assert outside == ["temperature"]


def test_the_six_coefficients_are_in_field_units():
    hot = (300 - 32) / 1.8 + 273.15
    ppg = 6.7422 + 0.332 - 0.0346 + 300 * (-2.85e-3 + 6.31e-4 - 8.4e-5)
    assert BASE_FLUIDS["mineral-oil"].density(10_000 * PSI, hot) / PPG == pytest.approx(ppg)


@pytest.mark.parametrize("liquid", [*BASE_FLUIDS.values(), *BRINES.values()])
def test_each_named_liquid_shrinks_with_pressure_and_swells_with_heat(liquid):
    found = liquid.density(np.linspace(0, 400e6, 41)[:, None], np.linspace(270, 600, 34))
    assert (np.diff(found, axis=0) >= 0).all()
    assert (np.diff(found, axis=1) <= 0).all()


@pytest.mark.parametrize(
    ("base", "liquids", "fractions"),
    [("water", Liquids(brine=BRINES["calcium-chloride"]), ()), ("oil", Liquids(BASE_FLUIDS["diesel"]), (1.0, 0.0))],
)
def test_a_mud_that_is_all_one_liquid_has_its_density(base, liquids, fractions):
    liquid, cool = liquids.oil or liquids.brine, 273.15 + 140 / 9
    found = mud_density(base, liquid.density(0.0, cool), cool, 60e6, 400.0, *fractions, liquids=liquids)
    assert found == pytest.approx(liquid.density(60e6, 400.0))
