"""Channel assignment, templates, snapshots and undo."""

import pytest


def units(project, tag, *names):
    return [(v["value"], v["unit"]) for v in project.json("get", tag, *names)["values"].values()]


@pytest.fixture
def assigned(project, plant):
    simulator = plant(upload=True)
    project.run("channel", "add", "AI-07")
    project.run("channel", "assign", "ai-07", "PT")
    return simulator


def test_an_assigned_signal_resists_every_way_of_changing_it(project, assigned):
    project.run("add", "hart-generic", "OTHER", "upper_range=3")
    for call in (
        ["set", "PT", "upper_range=5"],
        ["set", "PT", "pv_unit=psi"],
        ["set", "PT", "address=3"],
        ["set", "PT", "lower_range=1", "--online"],
        ["run", "PT", "set_upper_range"],
        ["copy", "PT", "--from", "OTHER"],
        ["move", "PT"],
        ["remove", "C"],
        ["channel", "remove", "AI-07"],
        ["channel", "assign", "AI-07", "OTHER"],
    ):
        assert "AI-07" in project.run(*call, "--yes", status=4).stderr
    assert assigned.writes() == []
    project.run("set", "PT", "damping=2")
    project.run("channel", "release", "AI-07")
    project.run("set", "PT", "upper_range=5")


def test_the_plan_of_an_assigned_signal_outlasts_a_field_change(project, assigned):
    assigned.set("PT", unit=6, upper_range=50, upper_limit=1450, message="BY HAND")
    assert "keeps its upper_range" in project.run("upload").stderr
    assert units(project, "PT", "upper_range", "message") == [(10, "bar"), ("BY HAND", None)]
    project.run("download", "--yes")
    assert (assigned.get("PT", "unit"), assigned.get("PT", "upper_range")) == ("7", "10")


def test_matching_by_tag(project):
    for tag in ("PT-1", "TT-2"):
        project.run("add", "hart-generic", tag)
    for words in (["AI-1", "pt-1"], ["TT-2"], ["AI-3", "FT-3"], ["AI-4"]):
        project.run("channel", "add", *words)
    assert (
        "loop_current" in project.run("channel", "assign", "AI-4", "PT-1", "tag", status=2).stderr
    )
    project.run("channel", "assign", "AI-4", "PT-1", "sv")
    channels = [
        (c["name"], c["tag"], c["signal"]) for c in project.json("channel", "match")["channels"]
    ]
    assert channels == [
        ("AI-1", "PT-1", "pv"),
        ("AI-3", None, None),
        ("AI-4", "PT-1", "sv"),
        ("TT-2", "TT-2", "pv"),
    ]


def test_a_template_goes_to_many_devices_as_one_step(project, plant):
    plant(upload=True)
    project.run("clone", "PT", "TT")
    assert project.get("TT", "address", "tag", "unique_id", "upper_range") == {
        "address": 1,
        "tag": None,
        "unique_id": None,
        "upper_range": 10,
    }
    project.run(
        "add", "hart-generic", "MODEL", "tag=X", "pv_unit=kPa", "upper_range=400", "damping=3"
    )
    project.run("copy", "C", "--from", "MODEL")
    # The lower end must not stay behind as a number in another unit.
    assert units(project, "PT", "upper_range", "lower_range", "tag") == [
        (400, "kPa"),
        (None, None),
        ("PT", None),
    ]
    assert project.get("TT", "damping") == {"damping": 3}
    project.run("undo")
    for tag in ("PT", "TT"):
        assert units(project, tag, "upper_range", "lower_range") == [(10, "bar"), (0, "bar")]


def test_a_template_is_checked_against_each_device(project, plant):
    plant(upload=True)
    project.run("add", "hart-generic", "MODEL", "pv_unit=bar", "upper_range=400")
    assert "sensor's range" in project.run("copy", "PT", "--from", "MODEL", status=2).stderr
    assert "hart-ip" in project.run("copy", "PT", "--from", "C", status=2).stderr


def test_comparing_devices_and_reconciling_a_row(project):
    project.run("add", "hart-generic", "A", "damping=1", "message=SAME", "tag=A")
    project.run("add", "hart-generic", "B", "damping=2", "message=SAME")
    changes = project.json("compare", "B", "--from", "A", status=1)["changes"]
    assert [(c["item"], c["project"], c["device"]) for c in changes] == [
        ("damping", 2, 1),
        ("tag", None, "A"),
    ]
    project.run("copy", "B", "--from", "A", "--items", "tag")
    assert project.get("B", "damping", "tag") == {"damping": 2, "tag": "A"}


def test_transfers_can_go_row_by_row(project, plant):
    simulator = plant(upload=True)
    project.run("set", "PT", "damping=2", "message=PLANNED", "pv_unit=psi")
    project.run("download", "--items", "damping")
    assert [write.command for write in simulator.writes()] == [34]
    project.run("upload", "--items", "upper_range")
    assert units(project, "PT", "upper_range", "lower_range", "message") == [
        (10, "bar"),
        (0, "bar"),
        ("PLANNED", None),
    ]


def test_a_snapshot_is_compared_and_restored(project, plant):
    plant(upload=True, date="raw:000000")
    project.run("snapshot", "take", "As built")
    project.run("snapshot", "take", "As built", status=2)
    project.run("set", "PT", "pv_unit=psi", "date=2026-05-01")
    project.run("add", "hart-generic", "NEW", "--parent", "C", "damping=1")
    changes = project.json("compare", "PT", "--snapshot", "As built", status=1)["changes"]
    assert [change["item"] for change in changes] == [
        "pv_unit",
        "upper_range",
        "lower_range",
        "date",
    ]

    project.run("copy", "C", "--snapshot", "As built")
    project.run("compare", "PT", "--snapshot", "As built")
    assert units(project, "PT", "upper_range", "date") == [(10, "bar"), (None, None)]
    assert project.get("NEW", "damping") == {"damping": 1}
    project.run("snapshot", "remove", "As built")
    assert project.json("snapshot", "list") == {"snapshots": []}


def test_undo_and_redo_walk_the_edits(project):
    project.run("add", "hart-generic", "PT", "pv_unit=bar", "upper_range=1")
    states = [units(project, "PT", "upper_range", "damping")]
    for edit in ("damping=2", "pv_unit=kPa", "upper_range=250"):
        project.run("set", "PT", edit)
        states.append(units(project, "PT", "upper_range", "damping"))
    for verb, expected in [("undo", s) for s in states[-2::-1]] + [
        ("redo", s) for s in states[1:3]
    ]:
        project.run(verb)
        assert units(project, "PT", "upper_range", "damping") == expected
    project.run("set", "PT", "damping=5")
    assert "nothing to redo" in project.run("redo", status=2).stderr
    assert [e[0] for e in project.events("damping")] == ["edit", "undo", "redo", "edit"]


def test_undo_leaves_others_work_alone(project):
    project.run("add", "hart-generic", "PT")
    project.run("set", "PT", "message=FIRST", "--user", "Ada")
    project.run("set", "PT", "damping=1", "--user", "Ada")
    project.run("set", "PT", "damping=2", "--user", "Bo")
    assert "has changed since" in project.run("undo", "--user", "Ada", status=2).stderr
    project.run("undo", "--user", "Ada")
    assert project.get("PT", "damping", "message") == {"damping": 2, "message": None}


def test_undo_puts_no_number_back_under_another_unit(project):
    project.run("add", "hart-generic", "PT", "pv_unit=bar", "lower_range=1")
    project.run("set", "PT", "lower_range=0", "--user", "Ada")
    project.run("set", "PT", "pv_unit=psi", "--user", "Bo")
    project.run("undo", "--user", "Ada", status=2)
    assert units(project, "PT", "lower_range") == [(0, "psi")]


def test_an_upload_adds_no_value_in_another_unit_to_an_assigned_signal(project, plant):
    plant(lower_range=2)
    project.run("set", "PT", "pv_unit=psi", "upper_range=50")
    project.run("channel", "add", "PT")
    project.run("channel", "match")
    project.run("upload")
    assert units(project, "PT", "upper_range", "lower_range") == [(50, "psi"), (None, None)]
