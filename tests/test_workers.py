"""A DTM that misbehaves costs one operation, and nothing else."""

from pathlib import Path

import pytest
from harness import BUILD


@pytest.fixture
def install(env):
    folder = Path(env["HOME"], ".local/share/fieldloom/dtms")
    folder.mkdir(parents=True)

    def write(module=BUILD / "tests/unruly.so", version=1):
        manifest = f"[DTM]\nType=unruly\nModule={module}\nRequires=hart\nDeadlineMs=4000\n"
        (folder / "unruly.dtm").write_text(f"{manifest}Version={version}\n")
        return folder

    return write


@pytest.mark.parametrize("vice, verdict", [("crash", "crashed"), ("hang", "stopped responding")])
def test_the_next_operation_gets_a_new_worker(project, install, vice, verdict):
    install()
    project.run("add", "unruly", "BAD", f"vice={vice}")
    project.run("add", "unruly", "GOOD")
    message = project.run("upload", status=3).stderr
    assert f"BAD: The DTM “unruly” {verdict}" in message and "GOOD" not in message
    assert project.get("GOOD", "level") == {"level": 1}


def test_a_crash_while_writing_leaves_the_write_unknown(project, install):
    install()
    project.run("add", "unruly", "BAD", "level=2")
    assert "unknown" in project.run("download", status=3).stderr
    assert [event[0] for event in project.events("level")[-2:]] == ["write-intent", "write-unknown"]


@pytest.mark.parametrize("on", ["loop", "server"])
def test_the_channel_refuses_a_write_during_a_read(project, plant, install, on):
    install()
    simulator = plant(on)
    project.run("add", "unruly", "BAD", "--parent", "C", "vice=write-while-reading")
    assert "Write polling address" in project.run("upload", "BAD", status=4).stderr
    assert simulator.requests() == []


def test_a_module_that_does_not_load(project, install):
    install("missing.so")
    assert "missing.so did not start" in project.run("add", "unruly", "BAD", status=3).stderr
    assert project.json("tree")["nodes"] == []


def test_a_bad_manifest_is_named_and_skipped(cli, install):
    (install() / "bad.dtm").write_text("[DTM]\nName=No type\n")
    done = cli("catalog", "list")
    assert "bad.dtm" in done.stderr and "unruly" in done.stdout


def test_a_newer_dtm_migrates_a_dataset_once(project, install):
    install()
    project.run("add", "unruly", "OLD", "level=4")
    project.run("snapshot", "take", "Before")
    install(version=2)
    stored = project.path.read_bytes()
    assert project.get("OLD", "level") == {"level": 40}
    assert project.path.read_bytes() == stored

    for vice in ("one", "another"):
        project.run("set", "OLD", f"vice={vice}")
    assert project.events("level")[1:] == [("migrate", 4, 40)]
    project.run("set", "OLD", "level=7")
    project.run("copy", "OLD", "--snapshot", "Before")
    assert project.get("OLD", "level") == {"level": 40}


def test_an_older_dtm_leaves_a_newer_dataset_alone(project, install):
    install(version=2)
    project.run("add", "unruly", "NEW", "level=40")
    install()
    assert "version 2" in project.run("set", "NEW", "level=4", status=2).stderr
    assert project.get("NEW") == {"level": 40}
