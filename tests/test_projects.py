"""Project files, the topology, offline editing and the audit trail."""

import json
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from harness import BIN, Project, run

ROOT = Path(__file__).parent.parent


def sql(path, statement):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(statement)


@pytest.fixture
def planned(project):
    project.run("add", "hart-serial", "C")
    project.run("add", "hart-generic", "PT", "--parent", "C")
    return project


def test_a_plant_can_be_planned_without_hardware(planned):
    planned.run("add", "hart-ip", "N", "host=gateway.example")
    planned.run("add", "--parent", "c", "hart-generic", "TT", "tag=TT-1", "upper_range=-5")
    nodes = [(n["tag"], n["parent"], n["address"]) for n in planned.json("tree")["nodes"]]
    assert nodes == [
        ("C", None, None),
        ("PT", "C", 0),
        ("TT", "C", 1),
        ("N", None, "gateway.example"),
    ]
    assert planned.get("TT", "tag", "upper_range", "damping") == {
        "tag": "TT-1",
        "upper_range": -5,
        "damping": None,
    }
    assert "no “port” yet" in planned.run("upload", status=2).stderr


def test_renaming_moving_and_removing(planned):
    planned.run("add", "hart-ip", "N")
    planned.run("set", "PT", "damping=2")
    planned.run("rename", "PT", "FT")
    planned.run("move", "FT", "--parent", "N")
    assert planned.json("tree")["nodes"][-1]["parent"] == "N"
    planned.run("remove", "N", status=2)
    planned.run("remove", "N", "--yes")
    assert [node["tag"] for node in planned.json("tree")["nodes"]] == ["C"]
    removed = [e for e in planned.json("audit")["events"] if e["action"] == "remove"]
    assert [e["tag"] for e in removed] == ["FT", "N"] and "damping=2" in removed[0]["detail"]


@pytest.mark.parametrize(
    "call, cause",
    [
        (["set", "PT", "uper=1"], "no item “uper”"),
        (["get", "PT", "upper-range"], "Did you mean “upper_range”"),
        (["get", "PT", "nothing", "--online"], "no item “nothing”"),
        (["set", "PT", "damping=1", "tag=lower"], "tag: “l” is outside packed ASCII"),
        (["set", "PT", "message=Ä"], "outside packed ASCII"),
        (["set", "PT", "tag=NINECHARS"], "limit is 8"),
        (["set", "PT", "long_tag=€"], "outside Latin-1"),
        (["set", "PT", "damping=-1"], "outside the range 0 to 3600"),
        (["set", "PT", "address=64", "--online"], "outside the range 0 to 63"),
        (["set", "PT", "upper_range=1,5"], "not a number"),
        (["set", "PT", "upper_range=1", "lower_range=1"], "the same"),
        (["set", "PT", "date=2026-02-30"], "not a date"),
        (["set", "PT", "pv_unit=furlong"], "not one of"),
        (["set", "PT", "pv=1"], "read-only"),
        (["set", "PT", "damping"], "NAME=VALUE"),
        (["set", "PT", "damping=1", "damping=2"], "twice"),
        (["set", "C", "baud=300"], "1200"),
        (["set", "XT", "damping=1"], "no node tagged “XT”"),
        (["add", "toaster", "T"], "hart-generic"),
        (["add", "hart-generic", "pt"], "already in use"),
        (["add", "hart-generic", ""], "1 to 128"),
        (["add", "hart-generic", "T", "--parent", "C", "address=0"], "PT already has"),
        (["add", "hart-generic", "T", "--parent", "PT"], "cannot hang under"),
        (["add", "hart-generic", "T", "damping=x"], "not a number"),
        (["scan", "C", "--addresses", "5-2"], "like 0-15"),
        (["scan", "PT"], "scan the adapter"),
        (["run", "PT", "explode"], "loop_test"),
        (["run", "PT", "lock"], "mode=VALUE"),
        (["download", "--online"], "Usage"),
        (["new"], "exists"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(planned, call, cause):
    before = planned.path.read_bytes()
    assert cause in planned.run(*call, status=2).stderr
    assert planned.path.read_bytes() == before


def test_the_range_must_lie_within_the_sensor_limits(project, plant):
    plant(upload=True)
    assert "-1 to 100 bar" in project.run("set", "PT", "upper_range=101", status=2).stderr
    assert "kPa" in project.run("set", "PT", "pv_unit=kPa", "lower_range=-110", status=2).stderr
    project.run("set", "PT", "pv_unit=kPa", "upper_range=10000")


def cut_short(path):
    path.write_bytes(path.read_bytes()[:9000])


def overwrite_a_page(path):
    content = path.read_bytes()
    path.write_bytes(content[:-4096] + b"\x5a" * 4096)


@pytest.mark.parametrize(
    "spoil, cause",
    [
        (lambda path: path.write_text("tag,type\n" * 200), "not a Fieldloom project"),
        (lambda path: path.write_bytes(b""), "not a Fieldloom project"),
        (lambda path: sql(path, "PRAGMA application_id = 7"), "not a Fieldloom project"),
        (lambda path: sql(path, "PRAGMA user_version = 99"), "newer version"),
        (lambda path: sql(path, "DROP TABLE audit"), "damaged"),
        (cut_short, "damaged"),
        (overwrite_a_page, "damaged"),
    ],
)
def test_a_file_that_cannot_be_used_is_left_alone(planned, spoil, cause):
    spoil(planned.path)
    before = planned.path.read_bytes()
    for call in (["tree"], ["set", "PT", "damping=1"]):
        message = planned.run(*call, status=2).stderr
        assert cause in message and planned.path.name in message
    assert planned.path.read_bytes() == before


def test_a_missing_project_is_not_created(env, tmp_path):
    assert "No such file" in Project(tmp_path / "gone", env).run("tree", status=2).stderr
    assert not (tmp_path / "gone").exists()


@pytest.mark.parametrize("name", [":memory:", "file:a?mode=ro", "Anlage Süd.db"])
def test_a_project_is_the_path_as_typed(env, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    project = Project(Path(name), env)
    project.run("new")
    project.run("add", "hart-ip", "N")
    assert len(Project(tmp_path / name, env).json("tree")["nodes"]) == 1


@pytest.mark.parametrize("tag", ["'); DROP TABLE node; --", '<b>"%s%n"</b> \\', "Süd 泵", "-1"])
def test_text_stays_text_in_any_locale(project, tag):
    project.env["LANG"] = "C"
    project.run("add", "--", "hart-generic", tag)
    assert project.json("tree")["nodes"][0]["tag"] == tag
    assert tag in project.run("audit").stdout


def test_a_device_cannot_steer_the_terminal(project, plant):
    plant(long_tag="raw:1b5b324a1f" + "00" * 27)
    assert "\\x1b[2J" in project.run("get", "PT", "long_tag", "--online").stdout
    assert project.get("PT", "long_tag", "--online") == {"long_tag": "\x1b[2J\x1f"}


def test_edits_from_several_programs_all_land(planned):
    edits = [planned.command("set", "PT", e) for e in ("damping=2", "tag=A", "message=B")]
    assert [p.wait() for p in [subprocess.Popen(e, env=planned.env) for e in edits]] == [0] * 3
    assert planned.get("PT", "damping", "tag", "message") == {
        "damping": 2,
        "tag": "A",
        "message": "B",
    }
    planned.run("audit", "--verify")


def test_a_project_without_its_dtm_still_shows_its_values(planned):
    planned.run("set", "PT", "damping=2")
    sql(planned.path, "UPDATE node SET type = 'vendor-dtm' WHERE tag = 'PT'")
    assert planned.get("PT") == {"address": 0, "damping": 2}
    assert "vendor-dtm" in planned.run("set", "PT", "damping=3", status=2).stderr


def test_every_item_and_function_is_described(planned, cli):
    kinds = {item["name"]: item["kind"] for item in planned.json("describe", "PT")["items"]}
    assert {
        "pv": "live",
        "damping": "writable",
        "address": "setting",
        "zero": "function",
    }.items() <= kinds.items()
    types = json.loads(cli("catalog", "list", "--json").stdout)["types"]
    assert [entry["type"] for entry in types] == [
        "hart-gateway",
        "hart-generic",
        "hart-ip",
        "hart-serial",
    ]


def test_the_demo_runs_from_a_moved_installation(env, tmp_path):
    subprocess.run(["cp", "-RP", BIN.parent, tmp_path / "prefix"], check=True)
    env = env | {"PATH": f"{tmp_path}/prefix/bin:/usr/bin:/bin"}
    last = run(["bash", str(ROOT / "docs/demo.sh")], env).stdout.splitlines()[-1]
    assert last.split()[2:] == ["PT-101", "write", "upper_range", "10", "bar", "16", "bar"]


def test_a_plant_file_as_people_write_it(simulate):
    lines = [
        "\ufeff[Loop C]",
        "Timing = 1 ; slow",
        "[device D]",
        "on='C'",
        'long_tag="Ku\u0308hler #2" # new',
    ]
    simulator = simulate("\r\n".join(lines))
    assert (simulator.get("C", "timing"), simulator.get("D", "long_tag")) == ("1", "Kühler #2")


@pytest.mark.parametrize(
    "plant_file, cause",
    [
        ("[pump P]", "[pump P]"),
        ("[loop C]\ntimming=1", "timming"),
        ("[loop C]\n[device D]\non=X", "“on”"),
        ("[loop C]\n[device D]\non=C\npv=high", "pv takes a number"),
        ("[loop C]\n[device D]\non=C\ntag=lower", "tag cannot be"),
        ("[loop C]\n[device D]\non=C\nreplay=nowhere", "nowhere"),
    ],
)
def test_a_bad_plant_file_is_named(env, tmp_path, plant_file, cause):
    (tmp_path / "bad.plant").write_text(plant_file)
    message = run([BIN / "fieldloom-sim", tmp_path / "bad.plant"], env, status=2).stderr
    assert cause in message and "bad.plant" in message
