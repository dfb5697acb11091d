"""Cases worked on side by side give what a plain loop gives."""

import os
import subprocess
import sys

import pytest
from support import ROOT

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="workers need Linux and two cores"
)

PROGRAMME = ROOT / "scenarios" / "programme.yaml"
WITH_WORKERS = """
import os
from hydrospec.results import workers
parent = os.getpid()
def each(function):
    with workers.allowed():
        return workers.each(function, range(5), "")
"""


def python(*arguments, cores=2):
    """Each test has a process of its own, since that of pytest may have threads."""
    environment = os.environ | {"HYDROSPEC_CORES": str(cores)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True, timeout=300)


def printed_by(code, cores=2):
    return python("-c", WITH_WORKERS + code, cores=cores).stdout.strip()


@pytest.mark.slow
def test_the_results_come_from_other_processes_in_order():
    assert printed_by("print(each(lambda n: n * (os.getpid() != parent)))") == "[0, 1, 2, 3, 4]"


@pytest.mark.slow
def test_one_core_and_a_library_call_start_no_process():
    assert printed_by("print(set(each(lambda n: os.getpid() == parent)))", cores=1) == "{True}"
    assert printed_by("print(set(workers.each(lambda n: os.getpid() == parent, range(5), '')))") == "{True}"


@pytest.mark.slow
def test_the_work_of_a_worker_that_dies_is_done_again():
    assert printed_by("print(each(lambda n: n if os.getpid() == parent else os._exit(1)))") == "[0, 1, 2, 3, 4]"


@pytest.mark.slow
def test_every_case_of_a_programme_can_be_sent_back():
    """A result that cannot be pickled is worked out again in the parent, which shows only as a slow command."""
    code = f"""
import hydrospec
cases = hydrospec.solve({str(PROGRAMME)!r}).cases
with workers.allowed():
    sent = workers.each(lambda case: (case.completed(), os.getpid()), cases, "")
print(parent in [process for _, process in sent])
"""
    assert printed_by(code) == "False"


@pytest.mark.slow
def test_the_first_error_is_the_one_that_is_raised():
    finished = python("-c", WITH_WORKERS + "each(lambda n: {0: 0, 1: 1}[n])")
    assert finished.stderr.splitlines()[-1] == "KeyError: 2"


@pytest.mark.slow
@pytest.mark.parametrize("command", ["run", "check", "window"])
def test_a_command_prints_the_same_on_one_core_and_on_two(command):
    arguments = ["-m", "hydrospec", command, PROGRAMME, "--format", "json"]
    alone = python(*arguments, cores=1)
    together = python(*arguments)
    assert '"ecd"' in alone.stdout
    assert (together.stdout, together.stderr, together.returncode) == (alone.stdout, alone.stderr, alone.returncode)


@pytest.mark.slow
def test_a_report_is_the_same_on_one_core_and_on_two(tmp_path):
    for cores in (1, 2):
        python("-m", "hydrospec", "report", PROGRAMME, "-o", tmp_path / f"{cores}.html", cores=cores)
    assert (tmp_path / "1.html").read_text() == (tmp_path / "2.html").read_text()
