"""A real well against release 1, which is taken from git, and the same well with longer tables."""

import tempfile
from pathlib import Path

import numpy as np
from pages import ROOT, markdown_table
from release_source import extract
from timing import Finished, Version, race_commands

PLANS = ROOT / "tests" / "data" / "plans"
LATERAL = PLANS / "lateral.yaml"
SOLVE_MANY = """
import sys, time, numpy as np, hydrospec
scenario, count = hydrospec.load(sys.argv[1], {"model.method": sys.argv[2]}), int(sys.argv[3])
values = {"operation.flow_rate": np.linspace(300, 700, count), "muds.obm.density": np.linspace(12, 10, count)}
solve_many = hydrospec.solve_many  # This imports the solver, which is part of starting up.
start, clock = time.process_time(), time.perf_counter()
solve_many(scenario, values)
print(time.process_time() - start, time.perf_counter() - clock)
"""


def solve_many_call(version, method, count):
    """The times of the call alone, without the start of its process."""
    printed = version.python("-c", SOLVE_MANY, LATERAL, method, count).printed
    return Finished(printed, *map(float, printed.split()))


def wells_a_second(version, method, count=10_000):
    return count / min(solve_many_call(version, method, count).seconds for _ in range(2))


def against_release_1():
    to_html = ["-o", "report.html"]
    commands = {
        "`window`": ["window", LATERAL],
        "`optimize`": ["optimize", LATERAL],
        "`uncertainty`": ["uncertainty", LATERAL],
        "`report`": ["report", LATERAL, *to_html],
        "`check`, now in format 2": ["check", LATERAL],
        "`trip`, now with exact surge": ["trip", LATERAL],
        "`report` of four sections written as cases": ["report", PLANS / "four-sections.yaml", *to_html],
    }
    options_that_release_1_lacks = {"check": ["--set", "hydrospec=2"], "trip": ["--set", "model.surge=exact"]}

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        old, new = Version(extract("1", scratch / "release-1"), scratch), Version(ROOT, scratch)
        for method in ("api-13d", "unified"):
            was, now = wells_a_second(old, method), wells_a_second(new, method)
            rows.append([f"`solve_many`, `{method}`", f"{was:,.0f} wells/s", f"{now:,.0f} wells/s", f"{now / was:.1f}"])
        for title, command in commands.items():
            new_command = command + options_that_release_1_lacks.get(command[0], [])
            was, now = race_commands(old, command, new, new_command, rounds=2)
            rows.append([title, f"{was:.2f} s", f"{now:.2f} s", f"{was / now:.1f}"])
    return markdown_table(["Measure", "Release 1", "Now", "Times faster"], rows)


def larger_lateral(folder, rows=0, joints=0):
    """The lateral with a longer table of pore and fracture pressure, or its drill pipe as a tally."""
    lines = ["hydrospec: 1", "units: field", f"extends: {LATERAL}"]
    if rows:
        tvd = np.linspace(8000, 9400, rows)
        table = np.column_stack([tvd, 10 + 0.2 * np.sin(tvd), 15 + 0.3 * np.cos(tvd)])
        header = "TVD (ft),Pore Pressure (ppg),Frac Gradient (ppg)"
        np.savetxt(folder / f"{rows}.csv", table, "%.4f", ",", header=header, comments="")
        lines.append(f"well: {{pore_pressure: {rows}.csv, fracture_pressure: {rows}.csv}}")
    if joints:
        pipe = "type: drill-pipe, od: 5, id: 4.276, tool_joint: usual"
        lines += ["string:", f"  - {{name: top, {pipe}, length: fill}}"]
        lines += [f"  - {{name: joint {n}, {pipe}, length: {30 + n % 7 / 10}}}" for n in range(joints - 1)]
        lines.append("  - {name: motor, type: motor, od: 6.75, length: 30, pressure_drop: 300}")
    path = folder / f"{rows}-{joints}.yaml"
    path.write_text("\n".join(lines))
    return path


def growth():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        version = Version(ROOT, scratch)
        files = {
            "1,000 rows": larger_lateral(scratch, rows=1_000),
            "10,000 rows": larger_lateral(scratch, rows=10_000),
            "65 joints": larger_lateral(scratch, joints=65),
            "650 joints": larger_lateral(scratch, joints=650),
        }
        for command in ("check", "trip", "window", "optimize", "uncertainty", "report"):
            row = [f"`{command}`"]
            for file in files.values():
                seconds, megabytes = version.seconds_and_megabytes(command, file)
                row.append(f"{seconds:.1f} s, {megabytes:.0f} MB")
            rows.append(row)
    return markdown_table(["Command", *files], rows)
