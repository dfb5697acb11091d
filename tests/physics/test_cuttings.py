from collections import namedtuple

import numpy as np
import pytest
from fluids_of_each_kind import FLUIDS, each_fluid
from numpy.testing import assert_allclose

from hydrospec.physics.constants import FOOT, INCH, LBF_100FT2, PPG
from hydrospec.physics.cuttings import (
    PACKING,
    cleaning_ranges,
    cleaning_velocity,
    larsen_bed,
    slip_velocity,
    suspension,
    transport_ranges,
)
from hydrospec.physics.rheology.fluid import Fluid

HOLE, OD = 8.5 * INCH, 5 * INCH
AREA = np.pi / 4 * (HOLE**2 - OD**2)
MUD, SIZE, ROCK = 10 * PPG, 0.25 * INCH, 21.7 * PPG
SOLIDS = np.pi / 4 * HOLE**2 * 60 * FOOT / 3600  # 60 ft/h


Transport = namedtuple("Transport", "slip ratio concentration bed")


def transport(fluid, density, size, rock, velocity, hole, od, inclination, solids, omega=0.0):
    slip = slip_velocity(fluid, density, size, rock, velocity, hole, od)
    bed = larsen_bed(fluid, density, size, velocity, hole, od, inclination, solids, omega)
    return Transport(slip, *suspension(slip, velocity, hole, od, solids), bed)


def carry(fluid, velocity, degrees=0.0, solids=SOLIDS, omega=0.0):
    return transport(fluid, MUD, SIZE, ROCK, velocity, HOLE, OD, np.radians(degrees), solids, omega)


def clean(fluid, degrees, **options):
    return cleaning_velocity(fluid, MUD, SIZE, ROCK, HOLE, OD, np.radians(degrees), SOLIDS, **options)


def outside(ranges):
    return [check.range.quantity for check in ranges if check.outside().size]


@pytest.mark.parametrize(
    ("centipoise", "feet_per_second"),
    [
        (500, 82.87 * 0.25**2 * 11.7 / 500),
        (50, 2.90 * 0.25 * 11.7 ** (2 / 3) / (10 * 50) ** (1 / 3)),
        (1, 1.54 * np.sqrt(0.25 * 11.7 / 10)),
    ],
)
def test_slip_is_moores_field_formula_in_each_regime(centipoise, feet_per_second):
    slip = slip_velocity(Fluid("newtonian", 0.0, centipoise / 1000), MUD, SIZE, ROCK, 1.0, HOLE, OD)
    assert slip / FOOT == pytest.approx(feet_per_second, rel=0.005)


def test_a_bingham_mud_slips_at_its_annular_apparent_viscosity():
    apparent = 20 + 5 * 15 * 3.5 / 3
    slip = slip_velocity(Fluid("bingham", 15 * LBF_100FT2, 0.02), MUD, SIZE, ROCK, 3 * FOOT, HOLE, OD)
    assert slip / FOOT == pytest.approx(2.90 * 0.25 * 11.7 ** (2 / 3) / (10 * apparent) ** (1 / 3), rel=0.005)


def test_a_power_law_mud_slips_at_moores_apparent_viscosity():
    apparent = 800 / 144 * (3.5 / 3) ** 0.45 * ((2 + 1 / 0.55) / 0.0208) ** 0.55
    slip = slip_velocity(FLUIDS[2], MUD, SIZE, ROCK, 3 * FOOT, HOLE, OD)
    assert slip / FOOT == pytest.approx(2.90 * 0.25 * 11.7 ** (2 / 3) / (10 * apparent) ** (1 / 3), rel=0.005)


def test_at_rest_a_yield_stress_holds_a_cutting_and_a_power_law_mud_does_not():
    assert carry(FLUIDS[1], 0.0).slip < 1e-6
    assert carry(FLUIDS[2], 0.0).slip > 0.01


def test_rock_no_heavier_than_the_mud_moves_with_it():
    state = transport(FLUIDS[1], 2300.0, SIZE, 2200.0, 1.0, HOLE, OD, 0.0, SOLIDS)
    assert (state.slip, state.ratio) == (0, 1)
    assert state.concentration == pytest.approx(SOLIDS / (SOLIDS + AREA))


@each_fluid
def test_the_streams_of_mud_and_rock_differ_by_the_slip(fluid):
    velocity = np.linspace(0.15, 3, 30)
    state = carry(fluid, velocity)
    assert_allclose(velocity / (1 - state.concentration) - SOLIDS / AREA / state.concentration, state.slip)
    assert_allclose(state.ratio, np.maximum(1 - state.slip / velocity, 0))


@each_fluid
def test_the_load_rises_without_a_step_to_packing_as_flow_stops(fluid):
    state = carry(fluid, np.linspace(0, 2, 20001), 60.0)
    assert state.concentration[0] == PACKING
    for values in state.concentration, state.bed:
        assert -0.02 < np.diff(values).min() <= np.diff(values).max() <= 0


@each_fluid
def test_no_drilling_leaves_no_cuttings(fluid):
    state = carry(fluid, np.array([0, 0.01, 1]), 70.0, solids=0.0)
    assert not state.concentration.any()
    assert not state.bed.any()


@each_fluid
def test_nan_passes_through(fluid):
    assert np.isnan(carry(fluid, np.nan, 60.0)).all()
    assert np.isnan(carry(fluid, 1.0, 60.0, solids=np.nan)[2:]).all()
    assert np.isnan(clean(fluid, np.nan))


@each_fluid
@pytest.mark.parametrize("limit", [0.01, 0.05])
def test_a_vertical_hole_is_clean_at_the_concentration_limit(fluid, limit):
    state = carry(fluid, clean(fluid, 0.0, max_concentration=limit))
    assert state.concentration == pytest.approx(limit, rel=1e-3)
    assert state.bed == 0


@pytest.mark.parametrize(("centipoise", "slip"), [(20, 1.573e-3 * 20 + 0.916), (80, 7.785e-3 * 27 + 0.9997)])
def test_a_deviated_hole_needs_larsens_critical_velocity(centipoise, slip):
    # Worked in the model's metric form: m/s, mm and sg.
    travel = 60 * FOOT / (36 * (0.01778 * 60 + 0.505) * (1 - (5 / 8.5) ** 2))
    corrections = (0.0342 * 65 - 0.000233 * 65**2 - 0.213) * (1.286 - 0.0409448 * 6.35) * (1 - 0.27799 * 0.1558)
    fluid = Fluid("newtonian", 0.0, centipoise / 1000)
    assert clean(fluid, 65.0) == pytest.approx(travel + slip * corrections, rel=1e-3)
    assert clean(fluid, 65.0, omega=4 * np.pi) == pytest.approx(travel + slip * corrections * 480 / 600, rel=1e-3)


def test_larsens_viscosity_is_taken_at_the_critical_velocity():
    bingham = Fluid("bingham", 15 * LBF_100FT2, 0.02)
    critical = clean(bingham, 70.0)
    apparent = 20 + 5 * 15 * 3.5 / (critical / FOOT)
    assert clean(Fluid("newtonian", 0.0, apparent / 1000), 70.0) == pytest.approx(critical, rel=2e-3)


def test_a_bed_narrows_the_annulus_until_the_flow_is_critical():
    critical = clean(FLUIDS[0], 70.0, omega=10.0)
    bed = carry(FLUIDS[0], critical * np.array([0.6, 1, 1.5]), 70.0, omega=10.0).bed
    assert_allclose(bed, [0.4 * (0.97 - 0.00231 * 20), 0, 0], atol=1e-12)


@each_fluid
def test_cleaning_is_continuous_in_inclination_and_hardest_when_deviated(fluid):
    degrees = np.linspace(0, 120, 1201)
    velocity = clean(fluid, degrees)
    assert np.abs(np.diff(velocity)).max() < 0.01
    assert np.abs(np.diff(carry(fluid, 0.5, degrees).bed)).max() < 0.01
    assert velocity[0] == velocity.min()
    assert 55 < degrees[velocity.argmax()] < 90


def test_larsens_ranges_apply_only_where_his_model_is_used():
    def faults(degrees, size):
        return outside(cleaning_ranges(FLUIDS[0], MUD, size, HOLE, OD, np.radians(degrees), SOLIDS))

    assert faults(0, INCH) == faults(90, SIZE) == []
    assert faults(40, INCH) == ["inclination", "cuttings size"]
    assert outside(transport_ranges(carry(FLUIDS[0], 0.1).concentration)) == ["cuttings concentration"]
