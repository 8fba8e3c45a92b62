"""Accounts, levels, phases, comments and locks."""

import signal
import sqlite3
import subprocess
from contextlib import closing

import pytest
from conftest import wait_for

LEVELS = ["observer", "operator", "maintenance", "planning-engineer"]
# Each use case, with the least level that may, and the phases other than service that allow it.
USES = [
    (["get", "PT"], "observer", "engineering commissioning runtime"),
    (["audit"], "observer", "engineering commissioning runtime"),
    (["get", "PT", "pv", "--online"], "observer", "commissioning runtime"),
    (["set", "PT", "damping=2"], "operator", "engineering commissioning runtime"),
    (["download"], "operator", "commissioning runtime"),
    (["set", "PT", "damping=3", "--online"], "operator", "commissioning runtime"),
    (["set", "PT", "tag=A", "--online"], "maintenance", "commissioning"),
    (["upload"], "maintenance", "commissioning runtime"),
    (["compare"], "maintenance", "commissioning runtime"),
    (["sweep"], "maintenance", "commissioning runtime"),
    (["scan", "C"], "maintenance", "commissioning runtime"),
    (["run", "PT", "zero"], "maintenance", "commissioning"),
    (["set", "PT", "message=B"], "maintenance", "engineering commissioning"),
    (["snapshot", "take", "S"], "maintenance", "engineering commissioning runtime"),
    (["channel", "add", "AI"], "planning-engineer", "engineering commissioning"),
    (["clone", "PT", "TT"], "planning-engineer", "engineering commissioning"),
    (["set", "C", "retries=1"], "planning-engineer", "engineering commissioning"),
    (["add", "hart-ip", "N"], "planning-engineer", "engineering commissioning"),
    (["move", "PT"], "planning-engineer", "engineering commissioning"),
    (["rename", "C", "D"], "planning-engineer", "engineering commissioning"),
    (["remove", "PT"], "planning-engineer", "engineering commissioning"),
    (["audit", "--export", "export"], "planning-engineer", "engineering commissioning runtime"),
    (["rules", "phase=service"], "planning-engineer", "engineering commissioning runtime"),
]


@pytest.fixture
def login(tmp_path):
    def words(name, password=None):
        (tmp_path / f"{name}.txt").write_text(f"{password or name + ' secret'}\n")
        return ["--user", name, "--password-file", tmp_path / f"{name}.txt"]

    return words


@pytest.fixture
def enrol(project, login):
    """Makes the administrator "root" and one more account, and returns that one's login."""

    def add(name, level, *flags):
        if not project.json("user", "list")["users"]:
            project.run(
                "user",
                "add",
                "root",
                "--level",
                "observer",
                "--new-password-file",
                login("root")[3],
            )
        new = ["--level", level, *flags, "--new-password-file", login(name)[3]]
        project.run("user", "add", name, *new, *login("root"))
        return login(name)

    return add


def walk(project, simulator, allowed, *words):
    # Other tests check each of these calls for leaks, which takes a third of the time.
    project.env["ASAN_OPTIONS"] += ":detect_leaks=0"
    for use, level, phases in USES:
        simulator.trace()
        if allowed(level, phases.split()):
            project.run(*use, *words, "--yes")
        else:
            project.run(*use, *words, "--yes", status=4)
            assert simulator.writes() == []


@pytest.mark.parametrize("level", LEVELS)
def test_each_level_against_each_use_case(project, plant, enrol, level, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    simulator = plant(upload=True)
    project.run("rules", "operator_items.hart-generic=damping")
    user = enrol("ada", level)
    walk(project, simulator, lambda least, _: LEVELS.index(level) >= LEVELS.index(least), *user)
    project.run("rules", "comments=required", *user, status=4)
    project.run("user", "remove", "root", *user, status=4)


@pytest.mark.parametrize("phase", ["engineering", "commissioning", "runtime"])
def test_each_phase_against_each_use_case(project, plant, phase, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    simulator = plant(upload=True)
    project.run("rules", "operator_items.hart-generic=damping", f"phase={phase}")
    walk(project, simulator, lambda _, phases: phase in phases)


def test_without_a_login_one_is_an_observer(project, plant, enrol):
    simulator = plant(upload=True)
    project.run("set", "PT", "upper_range=5")
    enrol("ada", "maintenance")
    assert "yours is “Observer”" in project.run("download", "--yes", status=4).stderr
    assert simulator.trace() == []
    refusal = project.json("audit")["events"][-1]
    assert (refusal["action"], refusal["tag"], refusal["item"]) == ("refused", "PT", "download")


def test_an_operator_cannot_download_what_others_left_pending(project, plant, enrol):
    simulator = plant(upload=True)
    project.run("set", "PT", "upper_range=5", "damping=2")
    project.run("rules", "operator_items.hart-generic=damping, tag")
    assert "upper_range" in project.run("download", "-y", *enrol("op", "operator"), status=4).stderr
    assert simulator.writes() == []


def test_a_misspelt_operator_item_is_refused(project):
    assert "dampng" in project.run("rules", "operator_items.hart-generic=dampng", status=2).stderr


@pytest.mark.parametrize("name, password", [("ada", "wrong"), ("nobody", "ada secret")])
def test_a_wrong_login_changes_only_the_trail(project, enrol, login, name, password):
    enrol("ada", "planning-engineer")
    project.run("add", "hart-ip", "N", *login(name, password), status=4)
    project.run("tree", "--user", "ada", status=4)
    assert project.json("tree")["nodes"] == []
    failures = [
        e["detail"] for e in project.json("audit")["events"] if e["action"] == "login-failed"
    ]
    assert failures == [name, "ada"]


def test_passwords_are_stored_as_argon2id_alone(project, enrol, login, tmp_path):
    enrol("ada", "planning-engineer")
    assert b"secret" not in project.path.read_bytes()
    with closing(sqlite3.connect(project.path)) as db:
        assert all(
            h.startswith("$argon2id$") for (h,) in db.execute("SELECT password FROM account")
        )
    (tmp_path / "windows.txt").write_bytes(b"\xef\xbb\xbfada secret\r\nanother line\r\n")
    project.run("add", "hart-ip", "N", "--user", "ADA", "--password-file", tmp_path / "windows.txt")
    assert project.json("audit")["events"][-1]["user"] == "ada"


def test_there_is_always_an_administrator(project, enrol, login):
    enrol("ada", "operator")
    users = [(u["name"], u["admin"]) for u in project.json("user", "list")["users"]]
    assert users == [("ada", False), ("root", True)]
    for change in (["remove", "root"], ["set", "root", "--level", "maintenance"]):
        assert "last administrator" in project.run("user", *change, *login("root"), status=4).stderr
    project.run("user", "set", "ada", "--level", "operator", "--admin", *login("root"))
    project.run("user", "remove", "root", *login("ada"))
    assert project.events("ada")[-1] == ("account-change", "operator", "operator +admin")


def test_a_user_may_change_their_own_password_and_no_more(project, enrol, login):
    ada = enrol("ada", "operator")
    new = ["--new-password-file", login("new", "better")[3]]
    project.run("user", "set", "root", *new, *ada, status=4)
    project.run("user", "set", "ada", "--level", "maintenance", *ada, status=4)
    project.run("user", "set", "ada", *new, *ada)
    project.run("tree", *ada, status=4)
    project.run("tree", *login("ada", "better"))


def test_a_project_may_require_comments(project, plant):
    simulator = plant(upload=True)
    project.run("rules", "comments=required")
    assert "--comment" in project.run("set", "PT", "damping=2", "--online", status=2).stderr
    assert simulator.trace() == []
    project.run("compare")
    project.run("set", "PT", "damping=2", "--online", "--comment", "Work order 17")
    rows = project.json("audit", "--search", "order 17")["events"]
    assert {"write-intent", "write"} <= {row["action"] for row in rows}
    assert len({row["job"] for row in rows}) == 1


@pytest.mark.parametrize("end", [signal.SIGTERM, signal.SIGKILL])
def test_two_programs_contend_for_a_device(project, plant, end):
    simulator = plant(upload=True)
    project.run("add", "hart-generic", "TT", "--parent", "C")
    hold = project.command("run", "PT", "loop_test", "duration=200", "--yes", "--user", "Ada")
    holder = subprocess.Popen(hold, env=project.env)
    wait_for(lambda: simulator.get("PT", "fixed_current") == "4")

    for call in (["set", "PT", "damping=2"], ["download", "PT"], ["remove", "C", "--yes"]):
        assert "Locked by Ada" in project.run(*call, status=4).stderr
    assert project.get("PT", "damping", "loop_current", "--online") == {
        "damping": 0.4,
        "loop_current": 4,
    }
    project.run("set", "TT", "damping=2")

    holder.send_signal(end)
    holder.wait(60)
    project.run("set", "PT", "damping=2")
    assert [path.name for path in project.path.parent.glob("plant.*")] == ["plant.fieldloom"]
