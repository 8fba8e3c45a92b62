"""The unit tests in C, one case at a time."""

import os

import pytest
from harness import BUILD, run

PROGRAMS = [str(BUILD / "tests" / name) for name in ("test-codec", "test-input", "test-link")]
CASES = {
    line: program
    for program in PROGRAMS
    for line in run([program, "-l"], dict(os.environ)).stdout.splitlines()
    if line.startswith("/")
}


@pytest.mark.parametrize("case", CASES)
def test_unit(case, env):
    assert f"ok 1 {case}" in run([CASES[case], "-p", case], env).stdout
