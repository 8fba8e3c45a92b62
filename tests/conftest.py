import json
import os
import time
from pathlib import Path

import pytest
from harness import BIN, Project, Simulator, run


@pytest.fixture
def env(tmp_path):
    """A user's environment of its own. A sanitizer's report from any process fails the test."""
    home = tmp_path / "home"
    home.mkdir()
    reports = tmp_path / "sanitizer"
    yield {
        "PATH": os.environ["PATH"],
        "HOME": str(home),
        "LANG": "C.UTF-8",
        "G_DEBUG": "fatal-warnings",
        "G_SLICE": "always-malloc",
        "ASAN_OPTIONS": f"log_path={reports}",
        "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
    }
    assert not [path.read_text() for path in tmp_path.glob("sanitizer*")]


@pytest.fixture
def cli(env):
    return lambda *words, status=0: run([str(BIN / "fieldloom-cli"), *map(str, words)], env, status)


@pytest.fixture
def project(tmp_path, env):
    project = Project(tmp_path / "plant.fieldloom", env)
    project.run("new")
    return project


@pytest.fixture
def simulate(tmp_path, env):
    started = []

    def start(plant):
        started.append(Simulator(tmp_path, plant, env))
        return started[-1]

    yield start
    for simulator in started:
        simulator.stop()
        assert simulator.process.returncode == 0


@pytest.fixture
def plant(project, simulate):
    """Starts one device, PT, under the channel C, and adds both to the project.

    What is not about the serial link runs over HART-IP, where no pauses are due.
    """

    def start(on="server", channel={}, settings=(), upload=False, **device):
        lines = [f"[{on} C]", *(f"{k}={v}" for k, v in channel.items()), "[device PT]", "on=C"]
        simulator = simulate("\n".join(lines + [f"{k}={v}" for k, v in device.items()]))
        project.add_channels(simulator, *settings)
        project.run("add", "hart-generic", "PT", "--parent", "C")
        if upload:
            project.run("upload")
            simulator.trace()
        return simulator

    return start


@pytest.fixture
def corpus():
    folder = Path(os.environ.get("FIELDLOOM_CORPUS", "/nonexistent")) / "hart"
    if not folder.is_dir():
        pytest.skip("FIELDLOOM_CORPUS does not name the folder of recorded traffic")
    return folder.resolve()


def json_lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def wait_for(condition, timeout_s=60):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return result


def workers_of(pid, dtm):
    """The ids of a program's worker processes for one DTM."""
    found = []
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        try:
            for child in children.read_text().split():
                if f"{dtm}.so" in Path(f"/proc/{child}/cmdline").read_text():
                    found.append(int(child))
        except (FileNotFoundError, ProcessLookupError):
            pass
    return found
