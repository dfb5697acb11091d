"""A pass that rests on cold mud, or that a swabbed kick would not earn, says so. Notes name what they speak of."""

import re

import pytest
from cement_jobs import displace, programme, stage

import hydrospec
from hydrospec.results import well_control
from hydrospec.results.charts import window
from hydrospec.views.charts import Callout

WELL = {
    "hydrospec": 2,
    "units": "metric",
    "muds": {"obm": {"density": 1.42, "pv": 30, "yp": 8, "base": "oil"}},
    "well": {
        "intervals": [
            {"type": "casing", "id": 12.347, "bottom": 1200},
            {"type": "open-hole", "diameter": 12.25, "bottom": 2400},
        ],
        "geothermal": [{"tvd": 0, "temperature": 6}, {"tvd": 2400, "temperature": 85}],
        "pore_pressure": [{"tvd": 0, "emw": 1.0}, {"tvd": 2400, "emw": 1.3}],
        "fracture_pressure": [{"tvd": 1200, "emw": 1.65}, {"tvd": 2400, "emw": 1.85}],
    },
    "string": [
        {"type": "drill-pipe", "od": 5.5, "id": 4.778, "length": "fill"},
        {"type": "collar", "od": 8.25, "id": 2.8125, "length": 55},
    ],
    "bit": {"nozzles": [15] * 7},
    "operation": {"mud": "obm", "flow_rate": 3300},
}
INLET = {"operation.inlet_temperature": 40}
REFERENCE = {"muds.obm.reference_temperature": 50}
KICK = INLET | REFERENCE | {"kick": {"intensity": 0.0}}


def solved(overrides):
    return hydrospec.solve(WELL, overrides=overrides).cases[0]


def lines_on(word, overrides):
    return [line for line in solved(overrides).not_checked if word in line]


@pytest.mark.parametrize(
    ("given", "missing"),
    [
        ({}, ["inlet_temperature", "reference_temperature"]),
        (INLET, ["reference_temperature"]),
        (REFERENCE, ["inlet_temperature"]),
        (INLET | REFERENCE, []),
        ({"well.geothermal": [{"tvd": 0, "temperature": 15}, {"tvd": 2400, "temperature": 85}]}, []),
    ],
)
def test_mud_that_defaults_to_a_seabeds_temperature_is_named_in_the_verdict(given, missing):
    lines = lines_on("heads and kick tolerance depend on it", given)
    for line, key in zip(lines, missing, strict=True):
        assert key in line
        assert " at 6 " in line


def test_a_swabbed_tolerance_under_the_minimum_is_named_unless_it_has_a_limit():
    kick = solved(KICK).kick
    assert kick.swab_tolerance < kick.tolerance
    between = KICK | {"limits": {"kick.tolerance": {"min": (kick.swab_tolerance + kick.tolerance) / 2, "at": "bottom"}}}
    assert solved(between).passed
    assert len(lines_on("`kick.swab_tolerance`", between)) == 1

    with_its_own = KICK | {"limits": between["limits"] | {"kick.swab_tolerance": {"min": 0.1}}}
    assert not lines_on("a swabbed kick", with_its_own)
    assert not lines_on("a swabbed kick", KICK | {"limits": {"kick.tolerance": {"min": 0.1}}})


def test_an_assumption_of_one_case_names_it():
    cases = [{"name": "low", "kick": {"intensity": 0.01}}, {"name": "high", "kick": {"intensity": 0.02}}]
    result = hydrospec.solve(WELL | {"kick": {"intensity": 0.0}, "cases": cases})
    note = well_control.table(result.cases, result.cases[0].show.units).note
    assert "For low, the formation is 0.01 sg" in note
    assert "For high, the formation is 0.02 sg" in note
    assert note.count("The gas is one bubble") == 1


def test_the_rigs_top_speed_is_among_the_defaults_unless_it_is_given():
    tripping = {"operation.trip_speed": 18}
    assert "operation.max_trip_speed: 54.86 m/min, the rig's top speed for pipe" in solved(tripping).defaults
    assert "max_trip_speed" not in " ".join(solved(tripping | {"operation.max_trip_speed": 30}).defaults)


def test_only_the_tops_that_the_open_hole_crosses_are_drawn():
    tops = [{"name": "Behind casing", "tvd": 600}, {"name": "Drilled", "tvd": 1800}, {"name": "Deeper", "tvd": 3000}]
    (hole,) = window.open_holes([solved({"well.formations": tops})])
    drawn = [(each.text, each.y) for each in window.pressure_window(hole).data if isinstance(each, Callout)]
    assert drawn == [("Drilled", pytest.approx(1800))]


RISER = [{"type": "riser", "id": 19.5, "bottom": 300}, *WELL["well"]["intervals"]]
OFFSHORE = {"well.intervals": RISER, "well.water_depth": 275, "well.air_gap": 25}
PILL = {"muds": {**WELL["muds"], "pill": {"density": 1.5, "pv": 30, "yp": 20}}}
PUMPED = {"mud": "pill", "volume": 10, "flow_rate": 2000}
RATED = {"pump.max_pressure": 345}
PIPE, COLLARS = WELL["string"]


def with_motor(**keys):
    motor = {"type": "motor", "od": 8, "length": 9, "pressure_drop": 20, "at_flow_rate": 3300, **keys}
    return {"string": [PIPE, COLLARS, motor]}


def pumped_with(stage):
    return PILL | {"operation.schedule": [PUMPED, stage]}


def chased_by(volume):
    return PILL | {"operation.schedule": [PUMPED, {"mud": "obm", "volume": volume, "flow_rate": 2000}]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "unasked", "asked"),
    [
        ("standpipe pressure (no limit is set)", {}, RATED),
        ("well control (no `kick` is given)", {}, KICK),
        (
            "the kill (no `kick.volume`)",
            {"kick": {"sidpp": 10}},
            {"kick": {"sidpp": 10, "volume": 2, "flow_rate": 600}},
        ),
        ("the riser margin", OFFSHORE, OFFSHORE | {"limits.riser_margin.min": 0}),
        ("taken to stay full", {"faults": [{"type": "lost-circulation", "rate": 500}]}, {}),
        ("circulating out 'pill'", chased_by(40), chased_by(300)),
        (
            "once the choke is opened",
            pumped_with({"pause": "5 min", "back_pressure": 20}),
            pumped_with({"pause": "5 min"}),
        ),
        ("the rating of the RCD", pumped_with(PUMPED | {"back_pressure": 20}), pumped_with(PUMPED)),
        ("any casing job in 'pill'", PILL | {"operation.schedule": [PUMPED | {"volume": 300}]}, chased_by(300)),
        ("pulling out through 'pill'", chased_by(40), chased_by(300)),
        ("beyond its first stand", chased_by(40) | {"operation.trip_speed": 10}, chased_by(40)),
        ("drilling while the schedule", chased_by(300) | {"operation.rop": 20}, chased_by(300)),
        ("drilling while the schedule", chased_by(300) | with_motor(differential=40), chased_by(300) | with_motor()),
    ],
)
def test_a_danger_that_the_plan_does_not_ask_about_is_listed(words, unasked, asked):
    assert lines_on(words, unasked)
    assert not lines_on(words, asked)


def test_what_was_checked_names_the_mud_the_flow_and_the_hole():
    assert solved({}).checked[0].endswith("in 'obm' of 1.42 sg, at 3,300 l/min, in a hole that is taken as vertical")
    survey = [{"md": 0, "inclination": 0, "azimuth": 0}, {"md": 2400, "inclination": 0, "azimuth": 0}]
    at_sea = {"well.survey": survey, "well.riserless": True, "well.water_depth": 100}
    assert solved(at_sea).checked[0].endswith("at 3,300 l/min, with no riser, and returns to the seabed")


def test_ports_that_take_all_the_flow_leave_no_minimum_flow_rate_to_quote():
    ports = {"type": "sub", "od": 8, "id": 3, "length": 2, "ports": "3x32"}
    motor = with_motor(differential=100)["string"][-1]
    case = solved({"string": [PIPE, COLLARS, ports, motor], "operation.rop": 20})
    assert any("All the flow leaves the string above the bit" in sentence for sentence in case.advice)
    assert not any("not cleaned below" in warning for warning in case.warnings)


def job_with(cement_top, overrides=None, **keys):
    casing = {"size": '9 5/8" 47#', "running_speed": 20, "shoe_track": 80, **keys}
    casing = {key: value for key, value in casing.items() if value is not None}
    source = programme(12.415, 4000, 12.25, 8000, casing=casing, cement=[stage("tail", top=cement_top), displace()])
    source["well"] = {"fracture_pressure": [{"tvd": 3000, "emw": 18}, {"tvd": 8000, "emw": 19}]}
    return hydrospec.solve(source, overrides=overrides).cases


def unchecked_in_job(cement_top, overrides=None, **keys):
    return " ".join(
        line for case in job_with(cement_top, overrides, **keys) for line in case.not_checked + case.assumptions
    )


def test_the_verdict_gives_the_top_of_cement_and_says_what_lies_above_it():
    assert job_with(7000)[-1].checked[1].endswith("with the TOC at 7,000 ft")
    assert "isolating the open hole above the TOC" in unchecked_in_job(7000)
    assert "isolating" not in unchecked_in_job(3800)
    assert "round the running string" not in unchecked_in_job(3700, top=3700)

    # The open hole's annulus holds (12.25² − 9.625²) / 1029.4 × 4,000 = 223 bbl, and half as much again is excess.
    # Round 5 in pipe, the casing above holds (12.415² − 5²) / 1029.4 = 0.1254 bbl/ft.
    lines = unchecked_in_job(3700, {"programme.1.cement.0.excess": "50 %"}, top=3700)
    rise = re.search(r"it rises ([\d.]+) ft past the hanger at 3,700 ft", lines)
    assert float(rise[1]) == pytest.approx(111.6 / 0.1254, rel=0.02)


@pytest.mark.parametrize(("first_top", "is_listed"), [(7000, True), (5000, False)])
def test_a_gap_between_two_stages_is_listed(first_top, is_listed):
    second = {"programme.1.second_stage": [stage("tail", top=3500), displace()]}
    lines = unchecked_in_job(first_top, second, stage_collar=5000)
    assert ("there is no cement from 5,000 ft to 7,000 ft" in lines) == is_listed
    assert ("between the two stages" in lines) == is_listed


def test_a_limit_on_the_ecd_is_said_to_stop_at_the_stage_collar():
    second = {"programme.1.second_stage": [stage("tail", top=3500), displace()]}
    words = "limits.ecd.max below the stage collar"
    assert words in unchecked_in_job(7000, second | {"limits.ecd.max": 18}, stage_collar=5000)
    assert words not in unchecked_in_job(7000, {"limits.ecd.max": 18})


def test_a_job_with_no_shoe_track_says_so():
    assert "no shoe track" in unchecked_in_job(7000, shoe_track=None)
    assert "no shoe track" not in unchecked_in_job(7000)


def test_a_sections_back_pressure_is_said_to_be_off_for_its_casing():
    words = "the section's back pressure while casing is run and cemented"
    assert words in unchecked_in_job(7000, {"operation.back_pressure": 300})
    assert words not in unchecked_in_job(7000)


def test_a_liner_lap_with_no_cement_and_open_floats_are_listed():
    doubtful = unchecked_in_job(7000, top=3700, auto_fill=True)
    sound = unchecked_in_job(3800, top=3700)
    for words in ("the liner lap", "floats that stay open"):
        assert words in doubtful and words not in sound


@pytest.mark.parametrize(("rate", "is_listed"), [(18, True), ("18 bbl/min", False)])
def test_a_job_that_no_slurry_would_last_is_listed(rate, is_listed):
    """The casing holds over 500 bbl, which takes 20 hours at 18 gpm."""
    overrides = {"programme.job.cement.1.flow_rate": rate}
    assert ("thickening time" in unchecked_in_job(7000, overrides)) == is_listed


@pytest.mark.parametrize(("top", "is_listed"), [(3700, True), (None, False)])
def test_water_that_a_liner_job_leaves_in_the_running_string_is_listed(top, is_listed):
    with_water = {"muds": {"water": {"density": 8.34, "viscosity": 1}}, "programme.job.cement.1.mud": "water"}
    assert ("circulating out the displacement fluid" in unchecked_in_job(3800, with_water, top=top)) == is_listed


def test_an_inner_strings_load_on_the_casing_and_a_leak_off_with_no_hole_below_are_listed():
    doubtful = unchecked_in_job(7000, inner_string={"size": '5" 19.5#'}, leak_off=15)
    plain = unchecked_in_job(7000)
    for words in ("uplift and collapse", "the leak-off of the section's own casing"):
        assert words in doubtful and words not in plain


@pytest.mark.parametrize(("sidpp", "is_queried"), [(5, True), (30, False)])
def test_a_sidpp_that_pore_pressure_contradicts_is_queried(sidpp, is_queried):
    # Pore pressure is 0.1 sg over the mud at 2,400 m, which is 23.5 bar.
    kick = {"sidpp": sidpp, "volume": 2, "flow_rate": 600}
    case = solved({"kick": kick, "well.curve_shift.pore": 0.22})
    assert any("one of the two is wrong" in warning for warning in case.warnings) == is_queried


@pytest.mark.parametrize("result", ["spp", "ecd", "pump_power"])
def test_the_trip_mud_is_circulated_within_the_rigs_limits(result):
    in_pill = solved(PILL | {"operation.mud": "pill"})[result]
    between = (solved({})[result] + in_pill) / 2
    limit = solved(PILL | {"operation.trip_mud": "pill", "limits": {result: {"max": between}}}).limits[0]
    assert (limit.passed, limit.at.activity) == (False, "trip-mud-flow")
    assert limit.value == pytest.approx(in_pill)


def test_what_was_checked_names_the_cuttings_and_the_kick():
    checked = "; ".join(
        solved(KICK | {"operation.rop": 20, "kick.intensity": 0.06, "limits": {"kick.tolerance": {"min": 1}}}).checked
    )
    assert "at 20 m/h in rock of 2.3 sg" in checked
    assert "0.06 sg over the mud" in checked


def test_a_slurry_that_stays_in_the_shoe_track_is_listed():
    # The shoe track holds 80 ft × 8.681² / 1029.4 = 5.9 bbl.
    def lines(volume):
        stages = [stage("lead", top=7000), stage("tail", volume=volume), displace()]
        return unchecked_in_job(7000, {"programme.1.cement": stages})

    assert "'tail' in the annulus" in lines(4)
    assert "'tail' in the annulus" not in lines(20)
