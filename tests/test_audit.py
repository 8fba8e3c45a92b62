"""The audit trail: its chain, its signed exports, and finding things in it."""

import hashlib
import sqlite3
from contextlib import closing

import pytest
from harness import Project


@pytest.fixture
def history(project):
    project.run("add", "hart-generic", "PT", "damping=0.1")
    project.run("add", "hart-generic", "TT")
    project.run("set", "PT", "damping=2", "--comment", "Größer")
    return project


def change(path, statements):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(statements)


def forge(path, statements):
    """Changes the trail and computes its hashes anew, by the rule in docs/project-file.md."""
    change(path, statements)
    kinds = {int: "x", float: "d", str: "s", type(None): ""}
    with closing(sqlite3.connect(path)) as db, db:
        previous = ""
        for *row, _ in db.execute("SELECT * FROM audit ORDER BY number").fetchall():
            texts = ["" if v is None else f"{v:.15g}" if type(v) is float else str(v) for v in row]
            parts = [f"{kinds[type(v)]}:{len(t.encode())}:{t}" for v, t in zip(row, texts)]
            previous = hashlib.sha256((previous + "".join(parts)).encode()).hexdigest()
            db.execute("UPDATE audit SET hash = ? WHERE number = ?", (previous, row[0]))
        db.execute("UPDATE sqlite_sequence SET seq = ? WHERE name = 'audit'", (row[0],))


@pytest.mark.parametrize(
    "statement, first_bad",
    [
        ("UPDATE audit SET user = 'other' WHERE number = 3", 3),
        ("UPDATE audit SET comment = NULL WHERE number = 7", 7),
        ("DELETE FROM audit WHERE number = 4", 4),
        ("DELETE FROM audit WHERE number <= 2", 1),
        ("DELETE FROM audit WHERE number >= 6", 6),
    ],
)
def test_a_changed_row_is_found(history, statement, first_bad, tmp_path):
    history.run("audit", "--verify")
    change(history.path, statement)
    assert f"Row {first_bad} " in history.run("audit", "--verify", status=1).stdout
    history.run("audit", "--export", tmp_path / "signed", status=2)
    assert not (tmp_path / "signed").exists()


@pytest.mark.parametrize(
    "statement, first_bad",
    [
        ("UPDATE audit SET user = 'other' WHERE number = 3", 3),
        ("DELETE FROM audit WHERE number > 5", 6),
    ],
)
def test_an_anchor_exposes_a_rewritten_chain(history, tmp_path, statement, first_bad):
    anchor = ["--verify", "--anchor", tmp_path / "signed"]
    history.run("audit", "--export", tmp_path / "signed")
    history.run("set", "PT", "damping=3")
    assert "your key" in history.run("audit", *anchor).stderr
    forge(history.path, statement)
    history.run("audit", "--verify")
    assert history.json("audit", *anchor, status=1)["first_bad"] == first_bad


def test_a_rewritten_anchor_fails_its_signature(history, tmp_path):
    history.run("audit", "--export", tmp_path / "signed")
    for path in (history.path, tmp_path / "signed"):
        forge(path, "UPDATE audit SET user = 'other'")
    done = history.run("audit", "--verify", "--anchor", tmp_path / "signed", status=1)
    assert "changed after it was signed" in done.stderr


def test_another_signer_is_pointed_out(history, tmp_path):
    Project(history.path, history.env | {"HOME": str(tmp_path)}).run(
        "audit", "--export", tmp_path / "signed"
    )
    assert "not yours" in history.run("audit", "--verify", "--anchor", tmp_path / "signed").stderr


def test_archives_keep_the_chain_whole(history, tmp_path):
    everything = history.json("audit")["events"]
    history.run("audit", "--archive", tmp_path / "first", status=2)
    history.run("audit", "--archive", tmp_path / "first", "--yes")
    history.run("set", "PT", "damping=3")
    history.run("audit", "--archive", tmp_path / "first", "--yes", status=2)
    history.run("audit", "--archive", tmp_path / "second", "--yes")

    first, second = (Project(tmp_path / name, history.env) for name in ("first", "second"))
    assert first.json("audit")["events"] == everything
    assert [(e["number"], e["action"]) for e in history.json("audit")["events"]] == [
        (10, "archive")
    ]
    history.run("audit", "--verify", "--anchor", second.path)
    second.run("audit", "--verify", "--anchor", first.path)
    history.run("audit", "--verify", "--anchor", first.path, status=2)


@pytest.mark.parametrize(
    "words, numbers",
    [
        (["tt"], [5, 6]),
        (["PT", "--search", "DAMP"], [3, 7]),
        (["--search", "GRÖSSER"], [7]),
        (["--since", "2020-01-01"], [1, 2, 3, 4, 5, 6, 7]),
        (["--since", "2999-01-01"], []),
    ],
)
def test_filters(history, words, numbers):
    assert [event["number"] for event in history.json("audit", *words)["events"]] == numbers
