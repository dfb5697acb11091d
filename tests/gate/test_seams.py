"""Unsafe plans whose danger lies between two sections, two fluids or two checks. Each has a safe twin."""

import copy

import pytest
from support import PSI_PER_FT_PPG, well

import hydrospec

PORE = "well.pore_pressure"
FRACTURE = "well.fracture_pressure"
SURFACE = {"name": "surface", "casing": {"od": 13.375, "id": 12.415, "shoe": 3000}}
CASING = {"od": 9.625, "id": 8.681}


def level(emw):
    return [{"tvd": 0, "emw": emw}, {"tvd": 12000, "emw": emw}]


def stepped(above, tvd, below):
    return [*level(above)[:1], {"tvd": tvd - 10, "emw": above}, {"tvd": tvd, "emw": below}, *level(below)[1:]]


def mud(density, **keys):
    return {"density": density, "pv": 15, "yp": 10, **keys}


def single(muds, operation, pore=9, fracture=15, **keys):
    """The plain well in format 2, drilled with the mud `a`."""
    source = well(hydrospec=2, muds=muds, operation={"mud": "a", "flow_rate": 400, **operation}, **keys)
    for key, curve in (("pore_pressure", pore), ("fracture_pressure", fracture)):
        source["well"][key] = curve if isinstance(curve, list) else level(curve)
    return source


def programme(muds, upper, lower=None, **keys):
    """The upper section is drilled with the mud `a`, and any lower one with `b`."""
    source = single(muds, {}, **keys)
    del source["well"]["intervals"]
    source["programme"] = [SURFACE, {"name": "upper", "hole": {"diameter": 12.25, "bottom": 6000}, **upper}]
    if lower is not None:
        hole = {"diameter": 8.5, "bottom": 9000}
        source["programme"].append({"name": "lower", "hole": hole, "operation": {"mud": "b"}, **lower})
    return copy.deepcopy(source)


def failures(source):
    """Each breached limit with its activity, and each check that the plan fails as incomplete."""
    found = set()
    for case in hydrospec.solve(source).cases:
        found |= {(limit.name, limit.at.activity) for limit in case.limits if not limit.passed}
        found |= {shortcoming.name for shortcoming in case.incomplete}
    return found


def not_checked(source):
    return " ".join(line for case in hydrospec.solve(source).cases for line in case.not_checked)


# Hole that stays open.


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "upper", "lower", "unsafe", "safe", "name"),
    [
        ({"pore": 11}, {}, {"well": {"pore_pressure": level(9)}}, 10, 11.5, PORE),
        ({"fracture": 12}, {}, {"well": {"fracture_pressure": level(15)}}, 12.5, 11, FRACTURE),
        (
            {"fracture": stepped(12.2, 6100, 15), "limits": {"fracture_margin": {"min": 0.5}}},
            {},
            {"limits": {"fracture_margin": {"min": 0}}},
            11.9,
            11,
            "limits.fracture_margin.min",
        ),
        ({}, {"limits": {"ecd": {"max": 12}}}, {}, 12.5, 11, "limits.ecd.max"),
        ({}, {"limits": {"esd": {"min": 11}}}, {}, 10, 11.2, "limits.esd.min"),
        ({"fracture": 14}, {"limits": {"kick.tolerance": {"min": 5}}}, {}, 13.5, 10, "limits.kick.tolerance.min"),
    ],
)
def test_what_was_in_force_for_a_hole_applies_until_it_is_cased(file, upper, lower, unsafe, safe, name):
    def plan(density, **keys):
        return programme({"a": mud(11.2), "b": mud(density)}, upper | keys, lower, **file)

    assert [limit for limit, _ in failures(plan(unsafe))] == [name]
    assert not failures(plan(safe))
    if "fracture_margin" not in name:
        assert not failures(plan(unsafe, casing=CASING | {"shoe": 5980}))


def test_a_sand_that_the_casing_stops_short_of_is_drilled_again():
    upper = {"well": {"pore_pressure": stepped(9, 5950, 11.5)}, "casing": CASING | {"shoe": 5910}}
    assert failures(programme({"a": mud(12), "b": mud(10)}, upper, {})) == {(PORE, "drill")}
    assert not failures(programme({"a": mud(12), "b": mud(12)}, upper, {}))


def test_the_rock_of_the_shoe_in_a_rathole_is_named_only_if_the_next_mud_would_not_suit_it():
    upper = {"well": {"pore_pressure": level(11.5)}, "casing": CASING | {"shoe": 5980}}
    assert "the rathole against the pore pressure" in not_checked(programme({"a": mud(12), "b": mud(10)}, upper, {}))
    assert "the rathole against" not in not_checked(programme({"a": mud(12), "b": mud(12)}, upper, {}))


@pytest.mark.slow
def test_a_later_casing_is_run_through_a_tight_hole_that_is_still_open():
    def plan(diameter):
        upper = {"faults": [{"type": "tight-hole", "top": 4000, "bottom": 5000, "diameter": diameter}]}
        lower = {"hole": {"diameter": 12.25, "bottom": 7000}, "casing": CASING | {"running_speed": 40}}
        return programme({"a": mud(10), "b": mud(10)}, upper, lower, pore=8.5, fracture=11.5)

    assert FRACTURE in dict(failures(plan(10)))
    assert not failures(plan(12.2))
    assert "taken as reamed" in not_checked(plan(9.5))


# Every fluid that fills the hole.


@pytest.mark.parametrize(
    ("keys", "unsafe", "safe", "failure"),
    [
        ({}, 8.8, 9.5, (PORE, "trip-mud")),
        ({"limits": {"esd": {"min": 9.8}}}, 9.3, 10.3, ("limits.esd.min", "trip-mud")),
        ({"fracture": 12.3}, 12.2, 11, (FRACTURE, "trip-mud-flow")),
    ],
)
def test_a_trip_mud_meets_the_limits_with_no_trip_speed(keys, unsafe, safe, failure):
    def plan(density):
        return single({"a": mud(10), "b": mud(density)}, {"trip_mud": "b"}, **keys)

    assert failures(plan(unsafe)) == {failure}
    assert not failures(plan(safe))


def test_a_trip_mud_that_is_placed_slowly_must_still_not_fracture_the_hole_at_rest():
    slowly = {"waive": {"trip-mud-rate": "it is placed at 100 gpm"}}
    for density, expected in ((12.2, set()), (13, {(FRACTURE, "trip-mud")})):
        plan = single({"a": mud(10), "b": mud(density)}, {"trip_mud": "b"}, fracture=12.3, checks=slowly)
        assert failures(plan) == expected


@pytest.mark.parametrize(
    ("run", "failure"), [({}, "standing-mud"), ({"running_speed": 20}, ("limits.esd.max", "run-casing"))]
)
def test_the_mud_of_a_casing_meets_a_limit_on_static_density(run, failure):
    def plan(density):
        upper = {"casing": CASING | {"mud": "b"} | run}
        return programme({"a": mud(10), "b": mud(density)}, upper, limits={"esd": {"max": 11}})

    assert failures(plan(11.8)) == {failure}
    assert not failures(plan(10.5))


def test_a_section_that_relies_on_the_choke_must_come_out_of_the_hole():
    def plan(operation, **keys):
        muds = {"a": mud(10), "b": mud(11.6)}
        return single(muds, {"back_pressure": 650, **operation}, pore=stepped(9, 9000, 11), **keys)

    limit = hydrospec.solve(plan({})).cases[0].limits[PORE]
    assert (limit.at.activity, limit.margin) == ("rest-no-choke", pytest.approx(10 - 11))
    assert not failures(plan({"trip_mud": "b"}))
    assert not failures(plan({}, checks={"waive": {"choke-on-trip": "the pipe is snubbed out"}}))
    assert not failures(plan({}) | {"hydrospec": 1})
    assert "no back pressure (a breach is only a warning" in not_checked(plan({}) | {"hydrospec": 1})


@pytest.mark.slow
def test_a_trip_after_a_displacement_has_the_swab_of_a_trip_in_the_new_mud():
    def plan(density):
        schedule = [{"mud": "b", "volume": "circulation", "flow_rate": 300}]
        return single({"a": mud(10.3), "b": mud(density)}, {"trip_speed": 60, "schedule": schedule}, pore=9.5)

    in_new_mud = single({"a": mud(9.6)}, {"trip_speed": 60}, pore=9.5)
    expected = hydrospec.solve(in_new_mud).cases[0].limits[PORE].margin
    limit = hydrospec.solve(plan(9.6)).cases[0].limits[PORE]
    assert (limit.at.activity, limit.margin) == ("trip-after-schedule", pytest.approx(expected, abs=0.02))
    assert not limit.passed
    assert not failures(plan(10.3))


@pytest.mark.slow
def test_a_trip_after_a_light_pill_adds_its_swab_to_the_lost_head():
    def plan(density):
        schedule = [{"mud": "b", "volume": 50, "flow_rate": 200}, {"mud": "a", "volume": "displace", "flow_rate": 200}]
        muds = {"a": mud(10), "b": {"density": density, "viscosity": 3}}
        return single(muds, {"trip_speed": 30, "schedule": schedule}, pore=9.5)

    assert failures(plan(7)) == {(PORE, "trip-after-schedule")}
    assert not failures(plan(10))


@pytest.mark.slow
def test_a_thick_pill_adds_its_swab_for_the_length_that_it_fills():
    """The pill fills the lower 4,000 ft, and so under half of the annulus. Steady swab adds up length by length."""

    def swab(muds, **operation):
        source = single(muds, {"trip_speed": 60, **operation}, pore=5, checks={"waive": {"ramp": "steady swab"}})
        source["string"] = [{"type": "drill-pipe", "od": 5, "id": 4.276, "length": "fill"}]
        source["well"]["intervals"] = [{"type": "open-hole", "diameter": 8.5, "bottom": 10000}]
        # Only the bottom has a pore pressure that matters.
        source["well"]["pore_pressure"] = stepped(5, 9999, 8)
        return 10 - 8 - hydrospec.solve(source).cases[0].limits[PORE].margin

    thick = mud(10, pv=40, yp=60)
    volume = 4000 * (8.5**2 - 5**2) / 1029.4
    schedule = [{"mud": "b", "volume": volume, "flow_rate": 200}, {"mud": "a", "volume": "displace", "flow_rate": 200}]
    expected = 0.6 * swab({"a": mud(10)}) + 0.4 * swab({"a": thick})
    assert swab({"a": mud(10), "b": thick}, schedule=schedule) == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(("volume", "passes"), [(40, False), ("circulation", True)])
def test_a_schedule_that_places_the_trip_mud_must_pump_enough_of_it(volume, passes):
    """The old mud is 0.1 ppg over pore pressure, and 40 bbl of the new one stay in the string."""
    schedule = [{"mud": "b", "volume": volume, "flow_rate": 300}]
    source = single({"a": mud(10), "b": mud(11)}, {"trip_speed": 60, "trip_mud": "b", "schedule": schedule}, pore=9.9)
    assert failures(source) == (set() if passes else {(PORE, "trip-after-schedule")})


@pytest.mark.slow
@pytest.mark.parametrize(("kill_density", "incomplete"), [(10.6, ["kill-mud-too-light"]), (11.1, [])])
def test_a_kill_mud_must_hold_a_sand_that_the_choke_held(kill_density, incomplete):
    """The sand at 7,000 ft has 11 ppg, and the kick at the bottom has 10.5."""
    sand = [*stepped(9, 7000, 11)[:-1], {"tvd": 7100, "emw": 9}, {"tvd": 12000, "emw": 9}]
    kick = {"volume": 10, "flow_rate": 120, "kill_density": kill_density}
    source = single({"a": mud(10), "b": mud(11.5)}, {"back_pressure": 450, "trip_mud": "b"}, pore=sand, kick=kick)
    assert [found.name for found in hydrospec.solve(source).cases[0].incomplete] == incomplete


# What is written is not ignored.


@pytest.mark.parametrize(
    ("limits", "fracture"),
    [({"fracture_margin": {"min": 0, "at": "bottom"}}, 10.55), ({"ecd": {"max": 10.6, "at": "bottom"}}, 15)],
)
def test_a_limit_at_the_bottom_applies_as_the_gel_breaks_there(limits, fracture):
    (limit,) = hydrospec.solve(single({"a": mud(10, gel=40)}, {}, fracture=fracture, limits=limits)).cases[0].limits[:1]
    assert (limit.passed, limit.at.activity, limit.at.bit_depth) == (False, "gel", pytest.approx(10000, abs=0.2))
    assert not failures(single({"a": mud(10, gel=12)}, {}, fracture=fracture, limits=limits))


def test_the_pumps_restart_against_the_gel_of_a_pill():
    """The pill fills the 600 ft beside the collars, and a gel takes gel / (300 d) psi/ft."""
    volume = 600 * (8.5**2 - 6.5**2) / 1029.4
    schedule = [{"mud": "b", "volume": volume, "flow_rate": 100}, {"mud": "a", "volume": "displace", "flow_rate": 100}]
    schedule += [{"pause": "60 min"}, {"mud": "a", "volume": 5, "flow_rate": 100}]
    operation = {"flow_rate": 100, "schedule": schedule}
    source = single({"a": mud(10), "b": mud(10, gel=300)}, operation, limits={"ecd": {"max": 10.5}})
    limit = hydrospec.solve(source).cases[0].limits["limits.ecd.max"]
    assert (limit.passed, limit.at.activity) == (False, "gel-restart")
    assert limit.value == pytest.approx(10 + 300 / (300 * 2) * 600 / (PSI_PER_FT_PPG * 10000), abs=0.005)
    source["muds"]["b"]["gel"] = 10
    assert not failures(source)


def test_a_sections_limit_at_the_bottom_does_not_narrow_the_wells_other_bound():
    def plan(top):
        cement = [{"mud": "tail", "top": top, "flow_rate": 170}, {"mud": "a", "volume": "displace", "flow_rate": 200}]
        upper = {"limits": {"ecd": {"min": 10, "at": "bottom"}}, "casing": CASING, "cement": cement}
        return programme({"a": mud(10), "tail": mud(15.8)}, upper, fracture=17, limits={"ecd": {"max": 12}})

    assert failures(plan(2000)) == {("limits.ecd.max", "pump")}
    assert not failures(plan(5000))


def test_a_booster_that_needs_a_pump_of_its_own_is_named():
    source = single({"a": mud(10)}, {"booster_rate": 400}, pump={"max_flow_rate": 700})
    source["well"]["intervals"].insert(0, {"name": "riser", "type": "riser", "id": 19.5, "bottom": 2000})
    assert "pump.max_flow_rate with the booster's flow added" in not_checked(source)
    source["operation"]["booster_rate"] = 150
    assert "booster" not in not_checked(source)


def test_a_hot_mud_with_no_base_is_named():
    source = single({"a": mud(10)}, {})
    source["well"]["temperature"] = [{"tvd": 0, "temperature": 80}, {"tvd": 10000, "temperature": 400}]
    assert "density with temperature (the mud has no `base`)" in not_checked(source)
    source["muds"]["a"]["base"] = "water"
    assert "density with temperature" not in not_checked(source)


# Hole that is not drilled.


def test_a_section_is_not_drilled_with_no_flow():
    source = programme({"a": mud(10)}, {"operation": {"flow_rate": 0, "rop": 60}})
    assert failures(source) == {"undrilled-hole"}
    source["cases"] = [{"name": "static"}, {"name": "drilling", "operation": {"flow_rate": 800}}]
    assert not failures(source)


def test_a_well_at_rest_does_not_vouch_for_a_flow_that_would_fracture_the_rest_of_the_hole():
    cases = [
        {"name": "drilling", "operation": {"hole_depth": 4000}},
        {"name": "static", "operation": {"flow_rate": 0}},
    ]
    assert failures(programme({"a": mud(10)}, {}, fracture=stepped(14, 5000, 10.01), cases=cases)) == {"undrilled-hole"}
    assert not failures(programme({"a": mud(10)}, {}, fracture=stepped(14, 5000, 11), cases=cases))


def test_a_lone_case_may_not_stop_above_rock_that_its_mud_would_not_suit():
    assert failures(single({"a": mud(10)}, {"hole_depth": 7000}, pore=stepped(9, 9000, 11))) == {"undrilled-hole"}
    assert not failures(single({"a": mud(10)}, {"hole_depth": 7000}, pore=stepped(9, 9000, 9.5)))


def test_a_string_of_fixed_length_is_tried_in_the_undrilled_hole_too():
    source = single({"a": mud(10)}, {"hole_depth": 7000}, pore=stepped(9, 9000, 11))
    source["string"][0]["length"] = 6400
    assert failures(source) == {"undrilled-hole"}
    source["well"]["pore_pressure"] = level(9)
    assert not failures(source)


# The studies agree with `check`.


def test_an_uncertain_curve_adds_to_the_shift_of_a_hole_that_is_still_open():
    def chance(density):
        upper = {"well": {"curve_shift": {"fracture": -1.5}}}
        uncertainty = {FRACTURE: {"distribution": "normal", "sd": 0.05}}
        source = programme({"a": mud(10), "b": mud(density)}, upper, {}, fracture=12.5, uncertainty=uncertainty)
        return hydrospec.uncertainty(source, samples=32, case="lower").cases[0].uncertainty.any_breach

    assert (chance(11.3), chance(10.3)) == (1, 0)


def test_a_sweep_fails_the_points_whose_cuttings_are_not_lifted():
    source = single({"a": {"density": 8.55, "viscosity": 1}}, {"rop": 20}, pore=8, fracture=18)
    points = hydrospec.sweep(source, {"operation.flow_rate": [60, 500]}).cases[0].sweep.points
    assert [point.breaches for point in points] == [[FRACTURE], []]


@pytest.mark.slow
def test_a_sweep_fails_the_points_whose_cement_is_not_landed():
    """The casing holds 8.681² / 1029.4 × 6,000 = 439 bbl."""
    cement = [{"mud": "tail", "top": 5000, "flow_rate": 170}, {"mud": "a", "volume": 439, "flow_rate": 200}]
    source = programme({"a": mud(10), "tail": mud(15.8)}, {"casing": CASING, "cement": cement})
    swept = hydrospec.sweep(source, {"programme.upper.cement.1.volume": [300, 438]}, case="upper: cement")
    assert [point.breaches for point in swept.cases[0].sweep.points] == [["cement-not-landed"], []]


def test_no_study_calls_a_section_safe_that_is_not_drilled_to_its_bottom():
    uncertainty = {"muds.a.density": {"distribution": "normal", "sd": 0.05}}
    source = programme({"a": mud(10)}, {"operation": {"hole_depth": 4000}}, uncertainty=uncertainty)
    (point,) = hydrospec.sweep(source, {"muds.a.density": [10]}).cases[0].sweep.points
    assert point.breaches == ["undrilled-hole"]
    study = hydrospec.uncertainty(source, samples=8).cases[0].uncertainty
    assert (study.any_breach, study.incomplete["undrilled-hole"].probability) == (1, 1)
    window = hydrospec.mud_window(source).cases[0].mud_window
    assert (window.planned_inside, window.incomplete) == (False, ["undrilled-hole"])
    assert any("as incomplete" in warning for warning in hydrospec.flow_window(source, depths=1).warnings)

    source["cases"] = [{"name": "on the way"}, {"name": "on bottom", "operation": {"hole_depth": 6000}}]
    assert hydrospec.uncertainty(source, samples=8).cases[0].uncertainty.any_breach == 0
