"""Collapse pressure is checked as pore pressure is, so the same curve must give the same figures as either."""

from pathlib import Path

import pytest
from support import scenario

import hydrospec

CURVE = [{"tvd": 6000, "emw": 9.0}, {"tvd": 8000, "emw": 9.9}, {"tvd": 10000, "emw": 9.2}]
PILL = [{"mud": "water", "volume": 40, "flow_rate": 300}, {"mud": "obm", "volume": "circulation", "flow_rate": 300}]
OPERATIONS = {
    "drilling": {},
    "a trip": {"operation.trip_speed": 90},
    "a pill": {
        "muds": {"water": {"density": 8.34, "viscosity": 1}},
        "operation.mud": "obm",
        "operation.schedule": PILL,
    },
}


def with_curve(name, overrides=None, curve=CURVE):
    return scenario({f"well.{name}_pressure": curve, **(overrides or {})}, hydrospec=2)


@pytest.mark.parametrize("operation", OPERATIONS)
def test_its_limit_is_that_of_the_same_pore_pressure(operation):
    pore = hydrospec.solve(with_curve("pore", OPERATIONS[operation])).cases[0].limits["well.pore_pressure"]
    collapse = hydrospec.solve(with_curve("collapse", OPERATIONS[operation])).cases[0].limits["well.collapse_pressure"]
    assert (collapse.value, collapse.passed, collapse.at) == (pore.value, pore.passed, pore.at)
    assert collapse.passed == (operation == "drilling")


def test_its_margin_takes_a_limit_and_its_curve_a_shift():
    result = hydrospec.solve(
        with_curve("collapse", {"well.curve_shift.collapse": 0.05, "limits.collapse_margin.min": 0.2})
    )
    case = result.cases[0]
    (limit,) = case.limits
    assert case.collapse_margin == pytest.approx(10 - 9.9 - 0.05)
    assert (limit.at.md, limit.at.emw, limit.at.allowed) == pytest.approx((8000, 10, 10.15))
    assert not limit.passed
    assert "the rock's collapse pressure (not given)" not in case.not_checked


def test_it_is_read_from_a_table_and_drawn():
    Path("rock.csv").write_text("TVD (ft),Pore (ppg),Collapse (ppg),Fracture (ppg)\n6000,8.6,9,14\n10000,8.8,9.5,15\n")
    curves = {f"well.{name}_pressure": "rock.csv" for name in ("pore", "collapse", "fracture")}
    well = scenario(curves | {"operation.trip_speed": 30, "well.formations": [{"name": "Red Shale", "tvd": 7000}]})
    assert hydrospec.solve(well).cases[0].collapse_margin == pytest.approx(0.5)
    hydrospec.write_report(well, "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    assert ">Collapse<" in page
    assert ">Red Shale</text>" in page


def test_a_curve_that_misses_some_of_the_hole_is_refused():
    with pytest.raises(hydrospec.ScenarioError, match="the collapse pressure curve does not cover the open hole"):
        with_curve("collapse", curve=CURVE[:2])


@pytest.mark.slow
def test_it_sets_the_safe_speed_of_a_trip():
    pore, collapse = (hydrospec.trip(with_curve(name, OPERATIONS["a trip"])).cases[0] for name in ("pore", "collapse"))
    assert collapse.swab.max_speed == pytest.approx(pore.swab.max_speed)
    assert [row.collapse for row in collapse.profile] == [row.pore for row in pore.profile]


def test_it_is_followed_through_a_job():
    pore, collapse = (hydrospec.pump(with_curve(name, OPERATIONS["a pill"])).cases[0] for name in ("pore", "collapse"))
    assert [step.collapse_margin for step in collapse.pumping.steps] == [
        step.pore_margin for step in pore.pumping.steps
    ]
    assert [least.against for least in collapse.pumping.static_margins] == ["collapse"]
