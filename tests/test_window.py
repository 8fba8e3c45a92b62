"""The real window, driven through its accessibility tree."""

import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from conftest import wait_for
from harness import Project

START = '/usr/libexec/at-spi-bus-launcher --launch-immediately & sleep 1; exec "$@"'


@pytest.fixture
def begin(env, tmp_path):
    started = []
    runtime = tmp_path / "run"
    runtime.mkdir(mode=0o700)
    settings = Path(env["HOME"], ".config/gtk-4.0/settings.ini")
    settings.parent.mkdir(parents=True)
    settings.write_text(
        "[Settings]\ngtk-font-name=Cantarell 11\ngtk-decoration-layout=:close\n"
        "gtk-enable-animations=0\ngtk-cursor-blink=0\n"
    )
    window_env = env | {
        "XDG_RUNTIME_DIR": str(runtime),
        # Only for the window itself: the accessibility library warns about GTK 4.8.
        "G_DEBUG": "",
        "GSK_RENDERER": "cairo",
        "GIO_USE_VFS": "local",
        "GSETTINGS_BACKEND": "memory",
        "ADW_DISABLE_PORTAL": "1",
        # GTK and fontconfig keep their caches to the end, and allocate too much to trace it all.
        "G_SLICE": "",
        "ASAN_OPTIONS": env["ASAN_OPTIONS"]
        + ":detect_leaks=0:malloc_context_size=0:quarantine_size_mb=16",
        "FIELDLOOM_BUILD": os.environ["FIELDLOOM_BUILD"],
        "FIELDLOOM_SCREENSHOTS": os.environ.get("FIELDLOOM_SCREENSHOTS", ""),
    }

    def start(*arguments):
        # Xvfb picks a free display itself, which xvfb-run does not do safely side by side.
        server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x820x24", "-noreset"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        steps = [sys.executable, Path(__file__).with_name("window_steps.py"), *arguments]
        scenario = subprocess.Popen(
            ["dbus-run-session", "--", "sh", "-c", START, "sh", *steps],
            env=window_env | {"DISPLAY": f":{int(server.stdout.readline())}"},
            start_new_session=True,
        )
        started.extend([scenario, server])
        return scenario

    yield start
    for process in started:
        try:
            os.killpg(process.pid, signal.SIGTERM)
        except ProcessLookupError:
            pass
        process.communicate()


@pytest.fixture
def play(begin):
    def run(*arguments):
        assert begin(*arguments).wait(600) == 0

    return run


def test_the_main_job_on_the_demo_plant(play, env):
    play("commission")
    demo = Project(Path(env["HOME"], ".local/share/fieldloom/Demo plant.fieldloom"), env)
    assert demo.events("upper_range")[-3:] == [
        ("edit", 10, 16),
        ("write-intent", 10, 16),
        ("write", 10, 16),
    ]


def test_connecting_leads_from_the_start_page_to_a_live_value(play, simulate, env):
    simulator = simulate("[loop C]\n[device PT]\non=C")
    play("connect", simulator.get("C", "port"))
    (path,) = Path(env["HOME"], "Fieldloom").iterdir()
    assert [n["tag"] for n in Project(path, env).json("tree")["nodes"]] == ["HART modem", "PT"]
    assert simulator.writes() == []


def test_adding_renaming_and_removing(play, project):
    play("plan", project.path)
    actions = [(e["action"], e["tag"]) for e in project.json("audit")["events"] if not e["item"]]
    assert actions[1:] == [("add", "<b>A&B</b>"), ("rename", "Cabinet 4"), ("remove", "Cabinet 4")]


def test_a_file_that_is_no_project_is_refused(play, tmp_path):
    (tmp_path / "notes").write_text("not a project\n" * 100)
    play("refuse", tmp_path / "notes")


def test_the_write_guard_stops_a_download(play, plant, project):
    simulator = plant(upload=True)
    project.run("set", "PT", "damping=3")
    play("guard", project.path)
    assert simulator.writes() == []


def test_quitting_releases_a_loop_test(play, plant, project):
    simulator = plant()
    play("quit_in_loop_test", project.path)
    assert [w.data.hex() for w in simulator.writes()] == ["41400000", "41a00000", "00000000"]


def test_a_hung_worker_leaves_the_window_working(play, plant, project):
    plant()
    play("survive_workers", project.path)


def test_an_adapter_plugged_in_again_reconnects(begin, plant, project, tmp_path):
    simulator = plant("loop", {"link": tmp_path / "modem"})
    scenario = begin("replug", project.path, tmp_path)
    wait_for((tmp_path / "unplug").exists, 300)
    simulator.tell("unplug", "C")
    wait_for((tmp_path / "plug").exists, 300)
    simulator.set("PT", pv=7.5)
    simulator.tell("plug", "C")
    assert scenario.wait(300) == 0


def test_an_observer_is_refused_until_they_log_in(play, plant, project, tmp_path):
    simulator = plant(upload=True)
    (tmp_path / "password").write_text("secret")
    project.run("set", "PT", "damping=3")
    project.run("rules", "comments=required")
    account = ["ada", "--level", "maintenance", "--new-password-file", tmp_path / "password"]
    project.run("user", "add", *account, "--comment", "First account")
    play("log_in", project.path)
    assert len(simulator.writes()) == 1
    events = project.json("audit")["events"]
    assert [e["action"] for e in events if e["action"] in ("refused", "login", "write")] == [
        "refused",
        "login",
        "write",
    ]
    assert (events[-1]["user"], events[-1]["comment"]) == ("ada", "Work order 17")


def test_what_another_program_commits_shows_at_once(play, plant, project):
    plant(upload=True).set("PT", damping=9, config_counter=1)
    play("follow_another_program", project.path)


def test_an_assigned_signal_resists_a_change_until_it_is_released(play, plant, project):
    plant(upload=True)
    play("assign", project.path)
    actions = [event["action"] for event in project.json("audit")["events"]]
    assert actions[-5:] == ["channel-add", "assign", "refused", "unassign", "edit"]


def test_locks_undo_an_exchange_and_an_edited_audit_row(play, project, simulate):
    simulator = simulate(
        "[server C]\n[device PT]\non=C\n[device HELD]\non=C\npoll_address=1\ndevice_id=9"
    )
    project.add_channels(simulator)
    project.run("scan", "C", "--addresses", "0-1", "--adopt")
    project.run("upload")
    project.run("set", "PT", "damping=2")
    simulator.set("PT", device_id=2, upper_range=40)
    with closing(sqlite3.connect(project.path)) as db, db:
        db.execute("UPDATE audit SET user = 'other' WHERE number = 3")

    hold = project.command("run", "HELD", "loop_test", "duration=900", "--yes", "--user", "Bo")
    with subprocess.Popen(hold, env=project.env) as holder:
        try:
            wait_for(lambda: simulator.get("HELD", "fixed_current") == "4")
            play("upkeep", project.path)
        finally:
            holder.terminate()
    assert [simulator.get("PT", key) for key in ("upper_range", "damping")] == ["10", "0.4"]
