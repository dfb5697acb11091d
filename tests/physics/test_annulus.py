import numpy as np
import pytest
from fluids.fittings import contraction_conical_Crane, diffuser_sharp
from fluids_of_each_kind import FLUIDS, each_fluid
from numpy.testing import assert_allclose

from hydrospec.physics.annulus import (
    eccentricity_factor,
    eccentricity_ranges,
    estimated_eccentricity,
    flow_index,
    joint_loss,
    rotation_factor,
    rotation_ranges,
    wall_rate,
)

HOLE, OD, JOINT = 0.2159, 0.127, 0.168


def rotation(fluid, density, hole, od, velocity, omega, eccentricity, turbulence):
    n = flow_index(fluid, wall_rate(velocity, hole, od))
    relief = eccentricity_factor(eccentricity, n, od / hole, turbulence)
    return rotation_factor(fluid, density, hole, od, velocity, omega, relief, turbulence)


def outside(ranges):
    return [check.range.quantity for check in ranges if check.outside().size]


def exact_newtonian_factor(eccentricity, b):
    """Piercy's series for laminar flow between eccentric cylinders of radii 1 and b."""
    c = eccentricity * (1 - b)
    f = (1 - b**2 + c**2) / (2 * c)
    m = np.sqrt(f**2 - 1)
    alpha, beta = np.arctanh(m / f), np.arctanh(m / (f - c))
    k = np.arange(1, 100)
    series = np.sum(k * np.exp(-k * (beta + alpha)) / np.sinh(k * (beta - alpha)))
    eccentric = 1 - b**4 - 4 * c**2 * m**2 / (beta - alpha) - 8 * c**2 * m**2 * series
    return (1 - b**4 + (1 - b**2) ** 2 / np.log(b)) / eccentric


@pytest.mark.parametrize("ratio", [0.3, 0.6, 0.9])
@pytest.mark.parametrize("eccentricity", [0.25, 0.5, 0.75, 0.95])
def test_laminar_eccentricity_is_near_the_exact_newtonian_solution(eccentricity, ratio):
    expected = exact_newtonian_factor(eccentricity, ratio)
    assert eccentricity_factor(eccentricity, 1.0, ratio, 0.0) == pytest.approx(expected, rel=0.05)


def test_eccentricity_blends_the_two_published_polynomials():
    laminar = 1 - 0.072 * 0.5 / 0.64 - 1.5 * 0.25 * 0.8 + 0.96 * 0.125 * 0.8
    turbulent = 1 - 0.048 * 0.5 / 0.64 - 2 / 3 * 0.25 * 0.8 + 0.285 * 0.125 * 0.8
    factors = eccentricity_factor(0.5, 0.64, 1.0, np.array([0, 0.5, 1]))
    assert_allclose(factors, [laminar, (laminar + turbulent) / 2, turbulent])


def test_a_concentric_annulus_is_unchanged_and_raises_no_warning():
    assert eccentricity_factor(0.0, 0.0, 0.2, 0.3) == 1
    assert outside(eccentricity_ranges(0.0, 0.1, 0.2)) == []


def test_a_mud_near_rest_keeps_a_sane_factor_and_is_out_of_range():
    assert eccentricity_factor(1.0, 0.0, 0.9, 0.0) > 0.45
    assert outside(eccentricity_ranges(0.5, 0.1, 0.6)) == ["flow index"]


def test_pipe_is_centred_when_vertical_and_lies_on_its_joints_when_horizontal():
    vertical, horizontal = estimated_eccentricity(np.radians([0, 90]), HOLE, OD, JOINT)
    assert vertical == 0
    assert horizontal * (HOLE - OD) / 2 + JOINT / 2 == pytest.approx(HOLE / 2)
    assert list(estimated_eccentricity(np.pi / 2, HOLE, OD, np.array([OD, HOLE + 0.01]))) == [0.95, 0]


@each_fluid
def test_flow_index_is_the_slope_of_the_flow_curve(fluid):
    rate = np.array([1.0, 50, 1000])
    slope = np.log(fluid.stress(rate * 1.0001) / fluid.stress(rate / 1.0001)) / (2 * np.log(1.0001))
    assert_allclose(flow_index(fluid, rate), slope, rtol=1e-6)


@each_fluid
def test_rotation_is_neutral_when_still_and_rises_within_bounds(fluid):
    velocity, eccentricity, turbulence, omega = np.ix_([0, 0.3, 1, 3], [0, 0.5, 0.95], [0, 1], np.linspace(0, 25, 26))
    factor = rotation(fluid, 1400.0, HOLE, OD, velocity, omega, eccentricity, turbulence)
    assert (factor[..., 0] == 1).all()
    assert (np.diff(factor) >= 0).all()
    n = flow_index(fluid, wall_rate(velocity, HOLE, OD))
    over_concentric = factor * eccentricity_factor(eccentricity, n, OD / HOLE, turbulence)
    assert (over_concentric <= np.where(turbulence, 1.83, 1)).all()
    assert np.isnan(rotation(fluid, 1400.0, HOLE, OD, np.nan, 10.0, 0.5, 0.0))


@each_fluid
def test_the_laminar_loss_still_rises_with_flow_when_the_string_turns(fluid):
    velocity = np.linspace(0, 2, 401)
    rate = wall_rate(velocity, HOLE, OD)
    still = fluid.stress(rate) * eccentricity_factor(0.5, flow_index(fluid, rate), OD / HOLE, 0.0)
    assert (np.diff(still * rotation(fluid, 1400.0, HOLE, OD, velocity, 15.0, 0.5, 0.0)) > 0).all()


def test_rotation_leaves_concentric_laminar_newtonian_flow_alone():
    assert rotation(FLUIDS[0], 1200.0, HOLE, OD, 0.5, 12.0, 0.0, 0.0) == 1


def test_half_of_the_eccentric_relief_is_lost_at_the_critical_taylor_number():
    omega = np.sqrt(1700 / (OD / 2 * ((HOLE - OD) / 2) ** 3)) * 0.02 / 1200
    relief = eccentricity_factor(0.5, 1.0, OD / HOLE, 0.0)
    assert relief * rotation(FLUIDS[0], 1200.0, HOLE, OD, 0.5, omega, 0.5, 0.0) == pytest.approx((1 + relief) / 2)


def test_turbulent_rotation_is_the_axial_part_of_blasius_stress_on_the_resultant_velocity():
    velocity, omega = 1.2, 15.0
    resultant = np.hypot(velocity, omega * OD / 4)
    expected = resultant**1.75 * (velocity / resultant) / velocity**1.75
    assert rotation(FLUIDS[0], 1200.0, HOLE, OD, velocity, omega, 0.0, 1.0) == pytest.approx(expected)


def test_swirl_is_out_of_range_only_in_turbulent_flow():
    assert outside(rotation_ranges(OD, 0.0, 15.0, 0.0)) == []
    assert len(outside(rotation_ranges(OD, 0.1, 15.0, 1.0))) == 1


def test_joint_loss_matches_the_fluids_library():
    wide, narrow = 0.1086, 0.0826
    k = contraction_conical_Crane(wide, narrow, l=0) + diffuser_sharp(narrow, wide)
    assert joint_loss(1200.0, 5.0, (narrow / wide) ** 2) == pytest.approx(k * 1200 * 25 / 2)
    assert joint_loss(1200.0, 5.0, 1.0) == joint_loss(1200.0, 0.0, 0.5) == 0
