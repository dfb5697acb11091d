"""The states that are checked though a plan does not write them: gels, ramps, hot trips and trips with no choke."""

import pytest
from support import PSI_PER_FT_PPG, ROOT, WELL, cli, well

import hydrospec

FAULTS = ROOT / "tests" / "faults" / "verdict"
GEL = FAULTS / "gel-pump-start" / "well.yaml"
BRINE = FAULTS / "fastest-safe-steady" / "well.yaml"
SEAWATER = FAULTS / "braking-swab" / "well.yaml"
MPD = FAULTS / "mpd-underbalanced-passes" / "well.yaml"
FAST = {"operation.trip_speed": 400}
PORE = "well.pore_pressure"
FRACTURE = "well.fracture_pressure"


def solved(source, changes=None):
    return hydrospec.solve(source, overrides=changes).cases[0]


def tripped(source, changes=None):
    return hydrospec.trip(source, overrides=changes).cases[0]


def waived(*checks):
    return {f"checks.waive.{check}": "it is meant" for check in checks}


def cell(case, limit, activity):
    return case.verdict[limit].activities[activity]


def check(source, changes):
    arguments = []
    for path, value in changes.items():
        arguments += ["--set", f"{path}={value}"]
    return cli("check", source, *arguments)


def gel_in_ppg(gel, gap):
    """Lapeyrouse's gel / (300 d) psi/ft."""
    return gel / (300 * gap) / PSI_PER_FT_PPG


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "unsafe", "safe", "name"),
    [
        (GEL, {}, {"muds.m.gel": 15}, "gel"),
        (BRINE, FAST, {}, "ramp"),
        (MPD, {}, {"operation.trip_mud": "kill"}, "choke-on-trip"),
    ],
)
def test_an_unsafe_plan_fails_and_its_safe_twin_or_a_waiver_passes(source, unsafe, safe, name):
    assert check(source, unsafe).exit_code == 1
    assert check(source, safe).exit_code == 0
    with_waiver = check(source, unsafe | waived(name))
    assert with_waiver.exit_code == 0
    assert "it is meant" in with_waiver.stdout

    assert not solved(source, unsafe | {"checks.doubts": "warn"}).passed

    only_warned = solved({"hydrospec": 1, "extends": str(source)}, unsafe | {"model.surge": "exact"})
    assert only_warned.passed
    assert any(f"`{name}`" in warning for warning in only_warned.warnings)
    assert any("only a warning" in line for line in only_warned.not_checked)


# Starting the pumps.

GELLED = well(hydrospec=2, muds={"obm": {"density": 10, "pv": 24, "yp": 10, "gel": 40}})
GELLED["well"]["fracture_pressure"] = [{"tvd": 0, "emw": 12}, {"tvd": 10000, "emw": 12}]
GELLED["limits"] = {"shoe_ecd": {"max": 12}, "spp": {"max": 5000}}


def test_the_shoe_sees_the_gel_that_is_above_it_when_the_collars_are():
    limit = cell(solved(GELLED), "limits.shoe_ecd.max", "gel")
    expected = 10 + (5400 * gel_in_ppg(40, 8.835 - 5) + 600 * gel_in_ppg(40, 8.835 - 6.5)) / 6000
    assert limit.value == pytest.approx(expected, abs=0.002)
    assert limit.at.bit_depth == pytest.approx(6000, abs=1)


def test_the_pumps_break_the_gel_in_the_string_too():
    per_inch = 9400 / 4.276 + 600 / 3 + 6000 / 3.835 + 3400 / 3.5 + 600 / 2
    assert cell(solved(GELLED), "limits.spp.max", "gel").value == pytest.approx(40 / 300 * per_inch, rel=1e-3)


def test_in_reverse_the_annulus_bears_the_gel_of_the_string():
    case = solved(GELLED, {"operation.circulation": "reverse", "operation.bit_depth": 10000})
    below_the_shoe = 40 / 300 * (9400 / 4.276 + 600 / 3 + 3400 / 3.5 + 600 / 2)
    expected = 10 + below_the_shoe / (PSI_PER_FT_PPG * 6000)
    assert cell(case, "limits.shoe_ecd.max", "gel").value == pytest.approx(expected, abs=0.003)


def test_the_gel_carries_the_cuttings_through_a_connection():
    on_bottom = {"operation.bit_depth": 10000, "limits.ecd.max": 13}
    clean = solved(GELLED, on_bottom)
    loaded = solved(GELLED, on_bottom | {"operation.rop": 150})
    added = cell(loaded, "limits.ecd.max", "gel").value - cell(clean, "limits.ecd.max", "gel").value
    assert added == pytest.approx(loaded.ecd_parts["cuttings"], rel=1e-3)


@pytest.mark.slow
def test_the_flow_window_leaves_out_a_rate_whose_cuttings_and_gel_break_the_shoe():
    changes = {"operation.rop": 150, "limits.shoe_ecd.max": 10.93}
    window = hydrospec.flow_window(GELLED, overrides=changes).cases[0].window
    assert solved(GELLED, changes | {"operation.flow_rate": 1.002 * window.min_flow_rate}).passed
    too_slow = solved(GELLED, changes | {"operation.flow_rate": 0.98 * window.min_flow_rate})
    assert [limit.at.activity for limit in too_slow.limits if not limit.passed] == ["gel"]


def test_a_schedule_starts_by_breaking_the_gel():
    job = GELLED | {"operation": {"schedule": [{"volume": 20, "flow_rate": 100}]}}
    limit = solved(job).limits["limits.shoe_ecd.max"]
    assert limit.at.activity == "gel"
    assert limit.value == pytest.approx(10 + gel_in_ppg(40, 8.835 - 5), abs=0.002)


def test_a_mud_with_no_gel_is_listed_as_not_checked():
    assert not any("gel" in line for line in solved(GELLED).not_checked)
    assert any("no `gel`" in line for line in solved(GELLED | {"muds": WELL["muds"]}).not_checked)


# Starting and stopping.


@pytest.mark.parametrize(("speed", "bar"), [(33, 2.20), (42, 2.80)])
def test_the_swab_of_braking_in_seawater_is_that_of_a_method_of_characteristics(speed, bar):
    assert tripped(SEAWATER, {"operation.trip_speed": speed}).transient.swab.pressure == pytest.approx(bar, rel=0.04)


@pytest.mark.parametrize("mud", [{}, {"muds.brine.pv": 20, "muds.brine.yp": 15}])
def test_the_assumed_ramp_is_a_written_one_of_five_seconds_and_moves_no_steady_figure(mud):
    assumed = solved(BRINE, FAST | mud)
    written = solved(BRINE, FAST | mud | {"operation.ramp_time": 5})
    steady = solved(BRINE, FAST | mud | waived("ramp"))
    for limit in written.limits:
        assert cell(assumed, limit.name, "run-casing-ramp").value == pytest.approx(limit.value, abs=0.002)
        assert cell(assumed, limit.name, "run-casing").value == steady.limits[limit.name].value
    assert any("ramp_time: 5 s" in line for line in assumed.defaults)
    assert not any("ramp_time" in line for line in written.defaults + steady.defaults)


@pytest.mark.slow
def test_the_safe_speed_counts_the_ramp_and_the_top_speed_and_max_speed_neither():
    run = tripped(BRINE)
    assert run.surge.max_speed == pytest.approx(423, abs=1)
    assert (run.surge.safe_speed, run.surge.safe_limited_by) == (pytest.approx(90), "the rig's top speed")

    fast_rig = tripped(BRINE, {"operation.max_trip_speed": 300})
    assert fast_rig.surge.safe_speed == pytest.approx(102, rel=0.03)
    assert "on braking" in fast_rig.surge.safe_limited_by
    assert min(leg.running_in.speed for leg in fast_rig.schedule) == fast_rig.surge.safe_speed
    assert max(leg.running_in.speed for leg in fast_rig.schedule) <= 300.001
    assert solved(BRINE, {"operation.trip_speed": fast_rig.surge.safe_speed}).passed


@pytest.mark.slow
def test_in_a_thin_fluid_every_speed_under_the_safe_one_is_safe_too():
    pore = {PORE: [{"tvd": 0, "emw": 0.9}, {"tvd": 2900, "emw": 0.9}, {"tvd": 3000, "emw": 1.023}]}
    run = tripped(SEAWATER, pore)
    safe_speed = min(run.surge.safe_speed, run.swab.safe_speed)
    assert 25 < safe_speed < 40
    for share in (1.0, 0.97, 0.94, 0.91, 0.88):
        assert solved(SEAWATER, pore | {"operation.trip_speed": share * safe_speed}).passed


# Managed pressure.


def test_the_verdict_says_what_rests_on_the_choke():
    case = solved(MPD)
    managed = case.managed_pressure
    assert managed.static_back_pressure == pytest.approx((14.45 - 13.0) * PSI_PER_FT_PPG * 21000, rel=1e-3)
    assert (managed.underbalance, managed.rating) == (pytest.approx(1.1), None)
    assert case.limits[PORE].at.activity == "trip-no-choke"
    assert any("rating of the RCD" in line for line in case.not_checked)
    printed = " ".join(cli("check", MPD).stdout.split())
    assert "1,582 psi" in printed
    assert "1.10 ppg underbalanced without the choke" in printed

    rated = solved(MPD, {"limits.back_pressure.max": 1500})
    assert rated.managed_pressure.rating == pytest.approx(1500)
    assert not rated.limits["limits.back_pressure.max"].passed
    assert not any("rating of the RCD" in line for line in rated.not_checked)
    assert solved(GEL).managed_pressure is None


@pytest.mark.slow
def test_no_speed_is_safe_for_a_trip_that_needs_the_choke():
    run = tripped(MPD)
    assert run.swab.max_speed > 400
    assert run.swab.safe_speed == 0
    assert tripped(MPD, {"operation.trip_mud": "kill"}).swab.safe_speed > 40


def test_a_trip_mud_takes_the_place_of_back_pressure():
    muds = {"drilling": {"density": 10, "pv": 24, "yp": 10}, "heavy": {"density": 11, "pv": 30, "yp": 12}}
    limits = {"shoe_ecd": {"max": 13}}
    operation = {"mud": "drilling", "trip_mud": "heavy", "flow_rate": 400, "trip_speed": 60, "back_pressure": 400}
    swapped = solved(well(hydrospec=2, muds=muds, limits=limits, operation=operation))
    heavy = solved(well(hydrospec=2, muds=muds, limits=limits, operation={"mud": "heavy", "trip_speed": 60}))
    for activity in ("trip", "trip-ramp"):
        expected = cell(heavy, "limits.shoe_ecd.max", activity).value
        assert cell(swapped, "limits.shoe_ecd.max", activity).value == pytest.approx(expected)
    assert any("changing over to 'heavy'" in line for line in swapped.not_checked)


def test_a_path_reaches_the_trip_mud_and_the_casing_is_run_in_it():
    casing = {"programme.12 1/4 in.casing": {"od": 9.625, "id": 8.535, "running_speed": 20}}
    changes = {"operation.trip_mud": "kill"}
    assert hydrospec.load(MPD, changes | casing).cases[1].case.mud_name == "kill"
    assert not solved(MPD, changes | {"muds.kill.density": 14.0}).passed
    with pytest.raises(hydrospec.ScenarioError, match="there is no mud 'kil'"):
        hydrospec.load(MPD, {"operation.trip_mud": "kil"})


@pytest.mark.slow
def test_a_sweep_and_an_uncertainty_count_the_trip_with_no_choke():
    changes = {"operation.trip_mud": "kill"}
    swept = hydrospec.sweep(MPD, {"muds.kill.density": [14.0, 14.4]}, overrides=changes)
    assert [point.breaches for point in swept.cases[0].sweep.points] == [[PORE], []]

    # The trip fails in a mud that is lighter than the pore pressure and its swab together.
    lightest = 14.4 - solved(MPD, changes).limits[PORE].value
    changes["uncertainty"] = {
        "muds.kill.density": {"distribution": "uniform", "min": lightest - 0.1, "max": lightest + 0.3}
    }
    found = hydrospec.uncertainty(MPD, samples=64, overrides=changes).cases[0]
    assert found.uncertainty.breaches[PORE].probability == pytest.approx(0.25, abs=0.05)


# A trip just after circulating.

HOT = well(
    hydrospec=2,
    muds={"obm": {"density": 12, "pv": 24, "yp": 10, "base": "oil"}},
    operation={"flow_rate": 400, "trip_speed": 60, "inlet_temperature": 170},
)
HOT["well"]["geothermal"] = [{"tvd": 0, "temperature": 40}, {"tvd": 10000, "temperature": 200}]
HOT["well"]["pore_pressure"] = [{"tvd": 6000, "emw": 9}, {"tvd": 9900, "emw": 9}, {"tvd": 10000, "emw": 11}]


def test_a_hot_trip_has_the_head_of_the_circulating_mud():
    case = solved(HOT)
    lighter = case.esd - case.ecd_parts["mud"] - case.ecd_parts["pressure_and_temperature"]
    assert lighter > 0.1
    cold = cell(case, PORE, "trip-ramp").value
    assert cell(case, PORE, "trip-hot").value == pytest.approx(cold - lighter, abs=0.01)

    between = {"limits.pore_margin.min": cold - lighter / 2}
    assert not solved(HOT, between).passed
    assert solved(HOT, between | waived("hot-trip")).passed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "values", "curve"),
    [("operation.flow_rate", [200, 500], "pore"), ("muds.obm.gel", [5, 30], "fracture")],
)
def test_a_batch_has_the_margins_of_each_point_alone(path, values, curve):
    fracture = [{"tvd": 0, "emw": 15}, {"tvd": 10000, "emw": 15}]
    changes = {"operation.back_pressure": 300, "muds.obm.gel": 10, FRACTURE: fracture}
    margins = [solved(HOT, changes | {path: value}).limits[f"well.{curve}_pressure"].value for value in values]
    between = f"limits.{curve}_margin.min"
    changes[between] = sum(margins) / 2
    points = hydrospec.sweep(HOT, {path: values}, overrides=changes).cases[0].sweep.points
    assert [between in point.breaches for point in points] == [margin == min(margins) for margin in margins]


def test_the_checks_add_up_and_a_waiver_takes_away_only_its_own_part():
    choked = {"operation.back_pressure": 300}

    def margin(*waivers):
        return solved(HOT, choked | waived(*waivers)).limits[PORE].value

    worst = margin()
    assert worst == pytest.approx(solved(HOT).limits[PORE].value, abs=1e-3)
    assert margin("choke-on-trip") - worst == pytest.approx(300 / (PSI_PER_FT_PPG * 10000), abs=0.03)
    assert margin("hot-trip") == pytest.approx(cell(solved(HOT), PORE, "trip-ramp").value, abs=1e-3)
    assert margin("ramp") > worst
