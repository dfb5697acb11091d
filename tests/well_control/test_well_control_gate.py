"""Well control under the gate: where its limits apply, what is refused, and how it meets the other commands."""

import json
import math
import shutil

import numpy as np
import pytest
from kick_references import path_of, solved
from ruamel.yaml import YAML
from support import PSI_PER_FT_PPG, cli

import hydrospec
from hydrospec.results import well_control

TOLERANCE = "limits.kick.tolerance.min"


def as_dict(case, *without):
    """A reference well, without the keys at some paths."""
    well = YAML(typ="safe").load(path_of(case).read_text())
    for path in without:
        *steps, last = path.split("/")
        holder = well
        for step in steps:
            holder = holder[step]
        del holder[last]
    return well


def refusal_of(well, function=hydrospec.solve, **overrides):
    with pytest.raises(hydrospec.ScenarioError) as caught:
        function(well, overrides={key.replace("__", "."): value for key, value in overrides.items()})
    (problem,) = caught.value.problems
    assert problem.remedy
    return problem


# A limit never passes in silence.


def test_a_limit_that_is_met_at_the_bottom_fails_higher_up_and_names_the_weak_zone():
    case = solved("6-weak-zone")
    limit = case.limits[TOLERANCE]
    assert case.kick.tolerance > limit.limit
    assert not limit.passed
    assert (limit.at.activity, limit.at.bit_depth, limit.at.md) == ("kick", pytest.approx(3600), pytest.approx(3100))
    assert solved("6-weak-zone", **{"limits.kick.tolerance.at": "bottom"}).limits[TOLERANCE].passed


def test_format_1_checks_every_depth_too():
    assert not hydrospec.solve(as_dict("6-weak-zone") | {"hydrospec": 1}).passed


def test_a_bit_in_the_casing_does_not_make_the_tolerance_unlimited():
    well = as_dict("1-vertical", "kick/volume")
    case = hydrospec.solve(well, overrides={"operation.bit_depth": 4000}).cases[0]
    assert case.limits[TOLERANCE].value == pytest.approx(51.894, rel=0.02)


def test_unlimited_passes_a_minimum_and_is_said_in_words():
    result = hydrospec.solve(path_of("7-short-hole"))
    limit = result.cases[0].limits[TOLERANCE]
    assert (limit.value, limit.passed, limit.unlimited) == (None, True, True)
    assert "Kick tolerance pass unlimited" in " ".join(str(result).split())
    assert "not the casing or BOP" in " ".join(str(result).split())
    assert not solved("7-short-hole", **{"limits.kick.tolerance.max": 100}).passed


@pytest.mark.parametrize("version", [1, 2])
def test_a_limit_with_no_fracture_pressure_is_refused(version):
    problem = refusal_of(as_dict("1-vertical", "well/fracture_pressure") | {"hydrospec": version})
    assert "needs well.fracture_pressure, or a `leak_off`" in problem.message


def test_a_limit_on_the_kill_needs_a_volume():
    assert (
        "needs kick.volume"
        in refusal_of(as_dict("1-vertical", "kick/volume"), limits__kill__max_choke__max=900).message
    )


@pytest.mark.parametrize(
    ("change", "reason"),
    [({"operation.hole_depth": 5000}, "there is no open hole"), ({"limits.riser_margin.min": 0}, "no riser")],
)
def test_a_limit_that_applies_nowhere_fails_the_plan(change, reason, tmp_path):
    well = as_dict("1-vertical")
    ((path, value),) = change.items()
    if path.startswith("limits"):
        well["limits"]["riser_margin"] = {"min": value}
    else:
        well["operation"]["hole_depth"] = value
    (tmp_path / "well.yaml").write_text(json.dumps(well))
    result = cli("check", tmp_path / "well.yaml")
    assert result.exit_code == 1
    assert reason in " ".join(result.stdout.split())


def offshore_programme():
    well = as_dict("8-seats")
    well["well"] |= {"air_gap": 80, "water_depth": 300}
    well["programme"][2]["riser"] = {"id": 19, "choke_line": {"id": 3}}
    well["programme"][2]["casing"] |= {"running_speed": 10, "lot": 15.5}
    well["pump"] = {"liner": 6, "stroke": 12}
    well["kick"]["volume"] = 10
    return well


def test_a_riserless_section_says_that_it_is_not_checked_and_a_casing_run_has_no_kick():
    cases = hydrospec.solve(offshore_programme()).cases
    assert "kick tolerance (a riserless hole cannot be shut in)" in cases["17 1/2 in"].not_checked
    for name in ("17 1/2 in", "12 1/4 in: run casing"):
        assert "kick" not in cases[name]
        assert TOLERANCE not in [limit.name for limit in cases[name].limits]
    assert [case.name for case in hydrospec.kill(offshore_programme()).cases] == ["12 1/4 in", "8 1/2 in"]


def test_a_limit_alone_asks_for_the_usual_kick_under_either_spelling():
    well = as_dict("1-vertical", "kick", "limits")
    case = hydrospec.solve(well | {"limits": {"kick_tolerance": {"min": 25}}}).cases[0]
    assert case.kick.formation_pressure == pytest.approx(11.5 * PSI_PER_FT_PPG * 10000)
    assert case.limits[TOLERANCE].passed
    assert not solved("1-vertical", limits__kick_tolerance__min=60).limits[TOLERANCE].passed


def test_a_kill_that_fractures_the_hole_fails_with_no_limit():
    well = as_dict("1-vertical", "limits")
    result = hydrospec.solve(well, overrides={"kick.volume": 90})
    (breach,) = [limit for limit in result.cases[0].limits if not limit.passed]
    assert (breach.quantity, breach.at.md) == ("kill.fracture_margin", pytest.approx(5000))
    assert "WARNING: this kill exceeds" in str(hydrospec.kill(well, overrides={"kick.volume": 90}))


def test_the_fracture_margin_of_the_kill_counts_the_annular_loss_above_the_shoe():
    case = solved("5-tapered")
    slow = solved("5-tapered", operation__flow_rate=hydrospec.kill(path_of("5-tapered")).cases[0].kill.flow_rate)
    friction = slow.shoe_ecd - 14
    assert case.kill.fracture_margin == pytest.approx(438.64 / (PSI_PER_FT_PPG * 12500) - friction, abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("path", ["pump.max_pressure", "limits.spp.max"])
def test_the_kill_must_keep_within_the_pump_pressure(path):
    limit = solved("6-weak-zone", **{path: 150}, kick__sidpp=120).limits[path]
    assert (limit.passed, limit.at.activity, limit.value) == (False, "kill", pytest.approx(38 + 120))
    swept = hydrospec.sweep(path_of("6-weak-zone"), {"kick.sidpp": [100, 120]}, overrides={path: 150}).cases[0].sweep
    assert [path in point.breaches for point in swept.points] == [False, True]


@pytest.mark.parametrize("name", ["limits.shoe_ecd.max", "limits.shoes.casing.ecd.max"])
def test_the_kill_must_keep_within_a_max_on_the_shoe(name):
    case = solved("1-vertical", **{name: 12})
    limit = case.limits[name]
    assert (limit.passed, limit.at.activity, limit.at.md) == (False, "kill", pytest.approx(5000))
    assert limit.value == pytest.approx(13.5 - case.kill.fracture_margin)


def test_a_kill_mud_that_is_too_light_fails_with_no_fracture_pressure():
    well = as_dict("1-vertical", "well/fracture_pressure", "limits")
    case = hydrospec.solve(well, overrides={"kick.kill_density": 11.2}).cases[0]
    assert [found.name for found in case.incomplete] == ["kill-mud-too-light"]


@pytest.mark.parametrize(
    ("rating", "key", "too_high", "allowed"),
    [
        ({"max_spm": 120}, "spm", 150, 120),
        ({"max_spm": 120}, "flow_rate", 1100, 600),  # Two 6 x 12 in triplex pumps give 1,058 gpm at 120 spm.
        ({"max_flow_rate": 700}, "flow_rate", 750, 700),
    ],
)
def test_a_kill_rate_that_the_pump_cannot_give_fails(rating, key, too_high, allowed):
    well = as_dict("1-vertical", "limits")
    well["pump"] = {"liner": 6, "stroke": 12, "count": 2, **rating}
    well["kick"] = {"volume": 10, key: too_high}
    assert [found.name for found in hydrospec.solve(well).cases[0].incomplete] == ["kill-rate-too-high"]
    assert "the kill rate is over" in refusal_of(well, hydrospec.kill).message
    well["kick"][key] = allowed
    assert not hydrospec.solve(well).cases[0].incomplete


def test_a_sweep_fails_only_the_kill_rates_that_the_pump_cannot_give():
    well = as_dict("1-vertical", "limits")
    well["pump"] = {"liner": 6, "stroke": 12, "count": 2, "max_spm": 40}
    well["kick"] = {"volume": 10, "spm": 30}
    many = hydrospec.solve_many(hydrospec.load(well), {"kick.spm": [30, 45]}, outputs=["kill.fracture_margin"])
    within, over = many["kill.fracture_margin"]
    assert math.isfinite(within) and math.isnan(over)


def test_a_tolerance_of_zero_gives_its_cause_even_with_no_limit():
    case = hydrospec.solve(as_dict("1-vertical", "kick/volume", "limits"), overrides={"kick.intensity": 1.2}).cases[0]
    cause = "the SIDPP of 623.4 psi and kick.margin of 100 psi together exceed the MAASP of 649.4 psi"
    assert cause in " ".join(case.warnings)
    assert "kick tolerance against a minimum (no limit is set)" in case.not_checked


def test_an_intensity_that_leaves_the_mud_overbalanced_says_so():
    well = as_dict("1-vertical")
    well["well"]["pore_pressure"] = [{"tvd": 0, "emw": "1.0 sg"}, {"tvd": "9000 m", "emw": "1.0 sg"}]
    well["kick"] |= {"over": "pore", "intensity": "0.01 sg"}
    assert "no underbalance" in " ".join(hydrospec.solve(well).cases[0].kick.assumptions)
    well["kick"]["over"] = "mud"
    assert "no underbalance" not in " ".join(hydrospec.solve(well).cases[0].kick.assumptions)


def test_a_kill_that_would_be_worse_higher_up_says_so():
    case = solved("6-weak-zone", kick__volume=5)
    assert "with the bit at 3,600 m, so the kill may be worse there" in " ".join(case.warnings)
    assert (
        "the kill of a kick that is taken higher up, and drilling on and tripping in the kill mud" in case.not_checked
    )


@pytest.mark.parametrize(("density", "result"), [(1.2, "riser_margin"), (1.45, "kick.swab_tolerance")])
def test_a_trip_mud_counts_where_it_is_the_worse(density, result):
    well = as_dict("4-subsea", "kick/volume") | {"limits": {result: {"min": 0}}}
    alone = hydrospec.solve(well, overrides={"mud.density": density}).cases[0].limits[f"limits.{result}.min"]
    well["muds"]["trip"] = well["muds"]["mud"] | {"density": density}
    well["operation"] |= {"mud": "mud", "trip_mud": "trip", "trip_speed": 10}
    well["checks"] = {"waive": {"ramp": "the test needs no waves"}}
    assert hydrospec.solve(well).cases[0].limits[alone.name].value == pytest.approx(alone.value)


# The leak-off.


def test_a_leak_off_above_the_curve_says_that_it_is_not_used():
    advice = " ".join(solved("1-vertical", well__intervals__casing__lot=14).advice)
    assert "The leak-off of 14 ppg at 'casing' gives way to the lower fracture pressure of 13.5 ppg there" in advice


@pytest.mark.parametrize("key", ["lot", "fit", "leak_off", "leak_off_test"])
def test_a_leak_off_on_a_section_is_sent_to_the_casing_above(key):
    well = as_dict("8-seats")
    well["programme"][2][key] = 15
    assert "`casing` of the section above" in refusal_of(well).remedy


@pytest.mark.parametrize(("leak_off", "at_shoe"), [(13, 13), (14, 13.5)])
def test_the_shoe_bears_the_lesser_of_the_leak_off_and_the_curve(leak_off, at_shoe):
    case = solved("1-vertical", well__intervals__casing__lot=leak_off)
    assert case.kick.maasp == pytest.approx((at_shoe - 11) * PSI_PER_FT_PPG * 5000)
    assert case.fracture_margin == pytest.approx(at_shoe - case.shoe_ecd)


def test_with_no_curve_the_leak_off_serves_for_the_whole_hole():
    well = as_dict("1-vertical", "well/fracture_pressure")
    well["well"]["intervals"][0]["fit"] = 13
    case = hydrospec.solve(well).cases[0]
    assert case.fracture_margin == pytest.approx(13 - max(case.ecd, case.shoe_ecd))
    many = hydrospec.solve_many(well, {"well.intervals.casing.leak_off": [12, 14]})
    assert many.kick.maasp == pytest.approx(np.array([1, 3]) * PSI_PER_FT_PPG * 5000)


def test_a_leak_off_under_the_mud_weight_is_a_breach():
    case = solved("1-vertical", well__intervals__casing__leak_off=10.5)
    assert case.kick.tolerance == 0
    assert not case.limits["well.fracture_pressure"].passed


def test_a_programmes_leak_off_is_for_the_hole_below_its_casing():
    cases = hydrospec.solve(offshore_programme()).cases
    assert cases["8 1/2 in"].kick.maasp == pytest.approx((15.5 - 14.8) * PSI_PER_FT_PPG * 9900)
    assert cases["12 1/4 in"].kick.maasp == pytest.approx(872.73, rel=1e-4)


def test_a_tapered_casings_leak_off_is_at_its_shoe():
    well = as_dict("8-seats")
    sizes = [{"size": "10 3/4 in, 55.5 lb/ft", "to": 1500}, {"size": "9 5/8 in, 47 lb/ft"}]
    well["programme"][2]["casing"] = {"size": sizes, "leak_off": 15.5}
    kick = hydrospec.solve(well).cases["8 1/2 in"].kick
    assert (kick.maasp, kick.maasp_depth) == pytest.approx(((15.5 - 14.8) * PSI_PER_FT_PPG * 9900, 9900))


def test_the_table_and_the_chart_of_a_programme():
    result = hydrospec.solve(path_of("8-seats"))
    row = well_control.figures(result.cases["17 1/2 in"])
    assert (row.tolerance, row.at_depth, row.required) == pytest.approx((32.042, 6000, 50), rel=0.02)
    assert len(well_control.table(result.cases, result.units).rows) == 3
    line = well_control.tolerance_chart(result.cases).series("8 1/2 in")
    assert (line.x[-1], line.y[-1]) == pytest.approx((30.4, 14000), rel=0.02)


# The margin, and the temperature.


def test_the_usual_margin_has_the_losses_at_the_kill_rate():
    well = as_dict("4-subsea", "kick/margin", "kick/choke_line_loss")
    kill = hydrospec.kill(well).cases[0]
    slow = hydrospec.solve(well, overrides={"operation.flow_rate": kill.kill.flow_rate}).cases[0]
    below_bop = sum(part.loss for part in slow.sections if part.side == "annulus" and part.interval != "riser")
    assert kill.kill.choke_line_loss > 1
    assert kill.kick.margin == pytest.approx(6.89476 + below_bop + kill.kill.choke_line_loss, rel=1e-4)


@pytest.mark.parametrize(
    ("case", "without", "words"),
    [
        ("1-vertical", ["pump", "kick/volume", "kick/margin"], "leaves out friction"),
        ("4-subsea", ["well/choke_line", "kick/volume", "kick/margin", "kick/choke_line_loss"], "leaves out its loss"),
        ("1-vertical", [], None),
        ("1-vertical", ["kick/volume"], "no use for kick.slow_pressure"),
    ],
)
def test_what_the_margin_leaves_out_is_said(case, without, words):
    warnings = [text for text in hydrospec.solve(as_dict(case, *without)).warnings if "kick" in text]
    assert any(words in text for text in warnings) if words else not warnings


def test_a_margin_under_the_friction_and_oil_mud_are_warned_of():
    warnings = " ".join(solved("5-tapered", kick__margin=50, mud__base="oil").warnings)
    assert "kick.margin of 50 psi is less than" in warnings
    assert "gas dissolves in oil mud" in warnings


def test_with_no_temperature_the_bottoms_is_assumed_throughout():
    kick = hydrospec.solve(as_dict("1-vertical", "well/temperature")).cases[0].kick
    bottom = f"{15 + 30 * 3.048} degC"
    level = solved("1-vertical", well__temperature__0__temperature=bottom, well__temperature__1__temperature=bottom)
    assert kick.tolerance == pytest.approx(level.kick.tolerance)
    assert "since the well gives no temperature" in " ".join(kick.assumptions)


def test_under_geothermal_the_gas_has_the_temperature_of_the_circulating_annulus():
    well = as_dict("1-vertical")
    rock = well["well"].pop("temperature")
    hot = hydrospec.solve(well | {"well": well["well"] | {"geothermal": rock}}).cases[0]
    annulus = [{"tvd": point.tvd, "temperature": point.temperature} for point in hot.profile]
    given = hydrospec.solve(well | {"well": well["well"] | {"temperature": annulus}}).cases[0]
    assert hot.kick.tolerance == pytest.approx(given.kick.tolerance, rel=0.002)


# Bad input.


@pytest.mark.parametrize(
    ("case", "change", "words"),
    [
        ("1-vertical", {"kick__volume": 2000}, "larger than the annulus"),
        ("1-vertical", {"kick__kill_density": 10}, "lighter than the mud"),
        ("1-vertical", {"well__intervals__hole__leak_off": 14}, "no shoe"),
        ("4-subsea", {"kick__intensity": 0.5}, "slip of units"),
        ("4-subsea", {"well__choke_line__length": 100}, "shorter than the riser"),
    ],
)
def test_bad_values_are_refused(case, change, words):
    assert words in refusal_of(path_of(case), **change).message


def test_a_subsea_kill_with_no_choke_line_is_refused_at_its_line(tmp_path):
    text = path_of("4-subsea").read_text().replace("  choke_line: {id: 3.5}\n", "")
    (tmp_path / "well.yaml").write_text(text)
    line = next(number for number, each in enumerate(text.splitlines(), 1) if each.startswith("kick:"))
    result = cli("kill", tmp_path / "well.yaml")
    assert result.exit_code == 2
    assert f"well.yaml:{line}:" in result.stderr
    assert "needs a choke line" in result.stderr


def test_what_a_kill_sheet_needs():
    assert "no kick to kill" in refusal_of(as_dict("1-vertical", "kick/volume"), hydrospec.kill).message
    assert "no rate" in refusal_of(as_dict("1-vertical", "pump"), hydrospec.kill).message
    by_rate = as_dict("1-vertical", "pump", "kick/spm")
    assert "has no size" in refusal_of(by_rate, hydrospec.kill, kick__flow_rate=130).message


def test_a_kill_mud_that_does_not_balance_the_kick_fails_the_check_and_gets_no_sheet():
    assert not solved("1-vertical", kick__kill_density=11.2).passed
    assert (
        "11.5 ppg that balances" in refusal_of(path_of("1-vertical"), hydrospec.kill, kick__kill_density=11.2).message
    )


# The other commands.


def test_a_batch_gives_what_single_runs_do():
    densities = [11.9, 13.15, 13.3, 14.4]
    many = hydrospec.solve_many(path_of("7-short-hole"), {"mud.density": densities})
    for index, density in enumerate(densities):
        case = solved("7-short-hole", mud__density=density)
        for name in ("tolerance", "swab_tolerance", "hand_tolerance", "maasp"):
            single = np.inf if case.kick[name] is None else case.kick[name]
            assert many.kick[name][index] == pytest.approx(single, rel=1e-4)
        for name, value in case.kill.items():
            assert many.kill[name][index] == pytest.approx(value, rel=1e-3)


def test_a_sweep_checks_the_tolerance_at_its_worst_depth():
    arguments = ["--vary", "kick.intensity=0.09,0.1", "--result", TOLERANCE, "--format", "csv"]
    rows = cli("sweep", path_of("6-weak-zone"), *arguments).stdout.splitlines()
    assert float(rows[2].split(",")[2]) == pytest.approx(3.1234 - 3.2, abs=0.06)


@pytest.mark.slow
def test_a_sweep_follows_a_least_tolerance_that_moves_with_its_jump():
    collars = {"string.collars.length": 600}
    axes = {"kick.intensity": [0.4, 0.47, 0.55, 0.68, 0.8]}
    swept = hydrospec.sweep(path_of("3-horizontal"), axes, results=[TOLERANCE], overrides=collars).cases[0].sweep
    for point in swept.points:
        checked = solved("3-horizontal", **collars, kick__intensity=point["kick.intensity"]).limits[TOLERANCE]
        assert point[TOLERANCE] == pytest.approx(checked.margin, abs=0.01 * checked.value)


def test_a_sweep_says_unlimited():
    result = cli("sweep", path_of("7-short-hole"), "--vary", "kick.intensity=1.6,1.7", "--result", "kick.tolerance")
    assert "unlimited" in result.stdout


def test_uncertainty_gives_the_chance_of_a_breach():
    """The reference has 28.3 bbl at 0.75 ppg, which is the middle of this range."""
    well = as_dict("1-vertical", "kick/volume") | {
        "uncertainty": {"kick.intensity": {"distribution": "uniform", "min": 0.5, "max": 1.0}}
    }
    study = hydrospec.uncertainty(well, samples=128, overrides={TOLERANCE: 28.337}).cases[0].uncertainty
    assert study.breaches[TOLERANCE].probability == pytest.approx(0.5, abs=0.03)


def test_the_baseline_keeps_the_worst_and_diff_shows_the_change(tmp_path):
    file = shutil.copy(path_of("6-weak-zone"), tmp_path / "well.yaml")
    file.write_text(file.read_text().replace("min: 3.2", "min: 2"))
    assert cli("check", file, "--update").exit_code == 0
    kept = json.loads((tmp_path / "well.baseline.json").read_text())["cases"][0]["results"]
    assert kept["kick.tolerance through kick"] == pytest.approx(3.1234, rel=0.02)

    before = shutil.copy(file, tmp_path / "before.yaml")
    file.write_text(file.read_text().replace("emw: 1.46", "emw: 1.465"))
    assert "kick.tolerance through kick went from" in " ".join(cli("check", file).stdout.split())
    assert "Kick tolerance" in cli("diff", before, file).stdout


def test_a_tolerance_that_is_no_longer_unlimited_differs_from_its_baseline(tmp_path):
    file = tmp_path / "well.yaml"
    well = as_dict("7-short-hole", "kick/volume", "limits")
    file.write_text(json.dumps(well))
    assert cli("check", file, "--update").exit_code == 0
    well["kick"]["intensity"] = 1.7
    before = shutil.copy(file, tmp_path / "before.yaml")
    file.write_text(json.dumps(well))
    result = cli("check", file)
    assert result.exit_code == 1
    assert "kick.tolerance is no longer unlimited" in " ".join(result.stdout.split())
    assert "Kick tolerance unlimited 14.8 bbl" in " ".join(cli("diff", before, file).stdout.split())


def test_well_control_moves_no_other_number():
    plain = hydrospec.solve(as_dict("4-subsea", "kick", "well/choke_line", "limits")).cases[0]
    case = solved("4-subsea")
    assert "kick" not in plain and "kill" not in plain
    for key in ("spp", "ecd", "losses", "volumes", "strokes", "sections", "profile", "margins", "slow_rates"):
        assert case[key] == plain[key]


def test_the_flow_window_leaves_the_kick_alone():
    window = hydrospec.flow_window(path_of("6-weak-zone"), depths=2).cases[0].window
    assert window.open
    assert [limit.name for limit in window.other_breaches] == [TOLERANCE]


@pytest.mark.parametrize("suffix", ["html", "md"])
def test_the_printed_sheet(suffix, tmp_path):
    well = as_dict("4-subsea") | {"name": "A <b>&</b> B"}
    hydrospec.write_report(hydrospec.kill(well), tmp_path / f"sheet.{suffix}")
    page = (tmp_path / f"sheet.{suffix}").read_text()
    in_order = [
        "This is a plan",
        "Formation strength",
        "Slow circulating",
        "Volumes and strokes",
        "SIDPP",
        "Kill mud at",
    ]
    places = [page.index(words) for words in in_order]
    assert places == sorted(places)
    assert "On the day" in page and "Provenance" not in page and "<b>" not in page.replace("\\<b", "")


def test_the_sheet_as_pdf_has_two_pages_for_each_section(tmp_path):
    pytest.importorskip("typst")
    hydrospec.write_report(hydrospec.kill(offshore_programme()), tmp_path / "sheet.pdf")
    assert b"/Count 4" in (tmp_path / "sheet.pdf").read_bytes()
