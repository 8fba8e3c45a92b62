"""A DTM that misbehaves costs one operation, and nothing else."""

from pathlib import Path

import pytest
from harness import BUILD


@pytest.fixture
def install(env):
    folder = Path(env["HOME"], ".local/share/fieldloom/dtms")
    folder.mkdir(parents=True)

    def write(module=BUILD / "tests/unruly.so"):
        manifest = f"[DTM]\nType=unruly\nModule={module}\nRequires=hart\nDeadlineMs=4000\n"
        (folder / "unruly.dtm").write_text(manifest)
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
