"""A caliper log gives the hole for pressures and volumes, as the same hole would if it were typed as intervals."""

import math
import re

import numpy as np
import pytest
from support import WELL, cli, save, scenario, solved

import hydrospec
from hydrospec.physics.caliper import WINDOWS, caliper_bands

CASING, HOLE = WELL["well"]["intervals"]
BARRELS = math.pi / 4 * 12 / 231 / 42
"""In a foot of hole, for each square inch of its diameter squared."""
STEPS = [(6000, 8.5), (7234, 8.5), (7234, 11), (8110, 11), (8110, 9), (10000, 9)]
AS_INTERVALS = [
    {"name": f"hole {bottom}", "type": "open-hole", "diameter": diameter, "bottom": bottom}
    for bottom, diameter in STEPS[1::2]
]


def logged(caliper, **keys):
    return {"intervals": [CASING, {**HOLE, "caliper": caliper, **keys}]}


def typed(points):
    return [{"md": md, "diameter": diameter} for md, diameter in points]


@pytest.fixture
def log(tmp_path):
    def log(points, head="DEPT (ft),CALI (in)"):
        path = tmp_path / "caliper.csv"
        path.write_text("\n".join([head, *(",".join(map(str, point)) for point in points)]))
        return str(path)

    return log


def test_a_stepped_log_is_the_same_hole_as_its_intervals(log):
    expected = solved(well={"intervals": [CASING, *AS_INTERVALS]})
    for caliper in (typed(STEPS), log(STEPS), log(STEPS[::-1])):
        result = solved(well=logged(caliper))
        assert (result.ecd, result.volumes.annulus) == pytest.approx((expected.ecd, expected.volumes.annulus), rel=1e-6)
        assert result.annular_velocity == pytest.approx(expected.annular_velocity)
        assert len(result.sections) == len(solved().sections)


def test_a_cone_has_its_closed_form_volume():
    extra = solved(well=logged(typed([(6000, 12), (10000, 9)]))).volumes.annulus - solved().volumes.annulus
    assert extra == pytest.approx(BARRELS * 4000 * ((12**2 + 12 * 9 + 9**2) / 3 - 8.5**2), rel=1e-9)


def test_a_rugged_log_keeps_its_volume_and_its_friction(log):
    """The hole is washed out to 12 in for a quarter of each joint, so it is 3,000 ft of gauge and 1,000 ft of that."""
    points = [(6000 + (row + 0.5) / 2, 12 if row % 64 < 16 else 8.5) for row in range(8000)]
    pipe = [WELL["string"][0]]
    wide = {**HOLE, "name": "washouts", "diameter": 12, "bottom": 7000}
    expected = solved(well={"intervals": [CASING, wide, HOLE]}, string=pipe)
    result = solved(well=logged(log(points)), string=pipe)
    assert result.volumes.annulus == pytest.approx(expected.volumes.annulus, rel=1e-3)
    assert result.losses.annulus == pytest.approx(expected.losses.annulus, rel=0.01)


def test_any_log_becomes_few_bands_of_the_same_volume():
    chance = np.random.default_rng(27)
    md = np.cumsum(chance.uniform(0.1, 0.3, 5000))
    diameter = chance.uniform(0.2, 0.4, 5000)
    bands = caliper_bands(md, diameter)
    upper, lower = diameter[:-1], diameter[1:]
    assert len(bands.diameters) <= 4 * WINDOWS
    assert np.diff(bands.edges) @ bands.diameters**2 == pytest.approx(
        np.diff(md) @ (upper**2 + upper * lower + lower**2) / 3
    )


def test_the_log_applies_only_to_its_interval_and_the_gauge_beyond_it():
    result = solved(well=logged(typed([(2000, 10), (8000, 10)]), enlargement="10 %"))
    extra = BARRELS * 2000 * (10**2 + 9.35**2 - 2 * 8.5**2)
    assert result.volumes.annulus - solved().volumes.annulus == pytest.approx(extra)
    assert "the rest of it was taken as 9.35 in" in " ".join(result.warnings)


def test_four_arms_give_the_circle_of_the_same_area(log):
    oval = log([(6000, 9, 12.25), (10000, 9, 12.25)], head="DEPT (ft),C1 (in),C2 (in)")
    assert solved(well=logged(oval)).ecd == pytest.approx(solved({"well.intervals.open hole.diameter": 10.5}).ecd)


def test_a_batch_and_a_trip_see_the_log():
    stepped, intervals = scenario(well=logged(typed(STEPS))), scenario(well={"intervals": [CASING, *AS_INTERVALS]})
    values = {"operation.bit_depth": [6500, 7500, 9900]}
    assert hydrospec.solve_many(stepped, values)["ecd"] == pytest.approx(hydrospec.solve_many(intervals, values)["ecd"])
    trips = [hydrospec.trip(well, overrides={"operation.trip_speed": 90}).cases[0] for well in (stepped, intervals)]
    assert trips[0].surge.pressure == pytest.approx(trips[1].surge.pressure, rel=1e-4)


def cement_job(**hole):
    section = {
        "name": "lower",
        "hole": {"diameter": 8.5, "bottom": 10000, **hole},
        "casing": {"od": 7, "id": 6.184},
        "cement": [
            {"mud": "tail", "top": 7000, "flow_rate": 200},
            {"mud": "obm", "volume": "displace", "flow_rate": 200},
        ],
    }
    keys = {key: WELL[key] for key in ("units", "string", "bit", "operation")}
    muds = {**WELL["muds"], "tail": {"density": 15.8, "pv": 50, "yp": 20}}
    programme = [{"name": "upper", "casing": {"od": 9.625, "id": 8.835, "shoe": 6000}}, section]
    well = {"hydrospec": 2, **keys, "operation": {"flow_rate": 400, "mud": "obm"}, "muds": muds, "programme": programme}
    return hydrospec.pump(hydrospec.load(well, case="lower: cement")).cases[0].pumping


def test_cement_fills_the_logged_hole(log):
    slurry = cement_job(caliper=log(STEPS)).stages[0].volume
    assert slurry == pytest.approx(BARRELS * (234 * 8.5**2 + 876 * 11**2 + 1890 * 9**2 - 3000 * 7**2), rel=1e-5)


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(6000, 9), (8000, 6), (10000, 9)], "'collars' does not fit in the hole that the caliper log gives"),
        ([(1800, 9), (3000, 9)], "wholly outside"),
        ([(6000, 9)], "covers no length"),
        ([(6000, 9), (9000, 9), (8000, 9)], "md does not rise"),
        ([(6000, 230), (10000, 240)], "did you mean 230 mm"),
    ],
)
def test_a_log_that_cannot_be_of_this_hole_is_refused(log, points, words):
    with pytest.raises(hydrospec.ScenarioError, match=words):
        scenario(well=logged(log(points)))


def test_casing_takes_no_caliper():
    with pytest.raises(hydrospec.ScenarioError, match="is steel"):
        scenario(well={"intervals": [{**CASING, "caliper": typed([(0, 9), (6000, 9)])}, HOLE]})


def test_a_report_and_a_diff_show_the_log(tmp_path, log):
    with_log, without = save(tmp_path / "a.yaml", well=logged(log(STEPS))), save(tmp_path / "b.yaml")
    assert cli("report", with_log, "-o", tmp_path / "a.md").exit_code == 0
    assert re.search(r"caliper 8.50* in to 11(.0+)? in, from 6,000 ft", (tmp_path / "a.md").read_text())
    assert "caliper" in cli("diff", without, with_log).stdout


def test_a_tight_spot_keeps_its_own_diameter_between_its_tapers():
    md = np.arange(0.0, 1200.0, 1.5)
    diameter = np.where((md > 604) & (md < 610), 0.17, 0.216)
    bands = caliper_bands(md, diameter)
    tightest = bands.diameters.argmin()
    assert bands.diameters[tightest] == pytest.approx(0.17, rel=0.005)
    assert np.diff(bands.edges)[tightest] == pytest.approx(4.5, abs=0.6)
