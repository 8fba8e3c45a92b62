"""Upload, download and compare, under the rules for a live plant."""

import struct

import pytest


def range_bytes(unit, upper, lower):
    return struct.pack(">Bff", unit, upper, lower)


@pytest.mark.parametrize("revision", [5, 6, 7])
def test_the_main_job(project, simulate, revision):
    simulator = simulate(f"[loop C]\n[device PT]\non=C\nhart_revision={revision}\npoll_address=1")
    project.add_channels(simulator)
    project.run("scan", "C", "--addresses", "0-2", "--adopt")
    assert {request.command for request in simulator.requests()} == {0, 13}

    project.run("upload")
    asked = [(request.command, request.data) for request in simulator.requests()]
    assert len(asked) == len(set(asked))
    project.run("set", "PT", "upper_range=16")
    assert [node["differs"] for node in project.json("tree")["nodes"]] == [False, True]
    (difference,) = project.json("compare", "PT", status=1)["changes"]
    assert (difference["item"], difference["project"], difference["device"]) == (
        "upper_range",
        16,
        10,
    )

    project.run("download", "C", "--yes", "--user", "Ada")
    assert [(w.command, w.data) for w in simulator.writes()] == [(35, range_bytes(7, 16, 0))]
    assert project.events("upper_range") == [
        ("upload", None, 10),
        ("edit", 10, 16),
        ("write-intent", 10, 16),
        ("write", 10, 16),
    ]
    assert project.json("audit")["events"][-1]["user"] == "Ada"
    assert not any(node["differs"] for node in project.json("tree")["nodes"])


@pytest.mark.parametrize("revision", [5, 6, 7])
def test_every_writable_item_arrives(project, plant, revision):
    simulator = plant(hart_revision=revision, upload=True)
    wanted = {
        "tag": "TT-9",
        "descriptor": "SIXTEEN CHARS 16",
        "message": "A MESSAGE THAT FILLS ALL 32 PLCS",
        "date": "2155-12-31",
        "final_assembly": 16777215,
        "damping": 3.8,
        "lower_range": -0.5,
        "transfer_function": "square-root",
        "sv_variable": 3,
        "poll_address": 9,
    }
    if revision >= 6:
        wanted |= {"long_tag": "Kühler " + "ß" * 25, "loop_current_mode": "off"}
        wanted |= {"burst_command": 3, "burst_mode": "hart-ip"}
    if revision >= 7:
        wanted |= {"burst_period": 0.5, "burst_variables": "1,246", "burst_trigger": "window"}
    project.run("set", "PT", *(f"{name}={value}" for name, value in wanted.items()))
    project.run("download", "--yes")
    commands = [write.command for write in simulator.writes()]
    assert len(commands) == len(set(commands)) and commands[-1] == 6
    assert (wanted | {"address": 9}).items() <= project.get("PT", "--online").items()
    assert simulator.get("PT", "message") == wanted["message"]
    project.run("compare")


def test_nothing_is_written_when_nothing_differs(project, plant):
    simulator = plant(upload=True, damping=0.1, upper_range=1 / 3)
    project.run("set", "PT", "damping=0.1")
    project.run("download", "--yes")
    assert simulator.writes() == []


@pytest.mark.parametrize("online", [[], ["--online", "--yes"]])
@pytest.mark.parametrize(
    "changes, commands, upper",
    [
        (["pv_unit=psi", "upper_range=100"], [44, 35], 100),
        (["upper_range=100", "pv_unit=psi"], [44, 35], 100),
        # The same number in the new unit is another range.
        (["pv_unit=psi", "upper_range=10"], [44, 35], 10),
        (["pv_unit=psi"], [44], 145.0377),
    ],
)
def test_unit_and_range_together(project, plant, online, changes, commands, upper):
    simulator = plant(upload=True, lower_range=0.5)
    project.run("set", "PT", *changes, *online)
    project.run("download", "--yes")
    assert [write.command for write in simulator.writes()] == commands
    assert simulator.get("PT", "unit") == "6"
    assert float(simulator.get("PT", "upper_range")) == pytest.approx(upper, rel=1e-6)
    assert float(simulator.get("PT", "lower_range")) == pytest.approx(7.251887, rel=1e-6)
    assert project.json("get", "PT", "upper_limit")["values"]["upper_limit"]["unit"] == "psi"
    project.run("compare")


def test_a_unit_changed_in_the_field_is_put_back_with_its_range(project, plant):
    simulator = plant(upload=True)
    simulator.set("PT", unit=6, upper_limit=1450)
    assert len(project.json("compare", status=1)["changes"]) == 3
    project.run("download", "--yes")
    assert (simulator.get("PT", "unit"), simulator.get("PT", "upper_range")) == ("7", "10")


def test_the_range_is_held_back_if_the_unit_is_refused(project, plant):
    simulator = plant(upload=True)
    assert "together" in project.run("set", "PT", "pv_unit=degC", status=2).stderr
    project.run("set", "PT", "pv_unit=degC", "upper_range=50", "lower_range=0")
    project.run("download", "--yes", status=3)
    assert [write.command for write in simulator.writes()] == [44]
    assert project.json("get", "PT")["values"]["upper_range"] == {"value": 50, "unit": "°C"}


def test_a_planned_device_gets_only_what_was_planned(project, plant):
    simulator = plant(hart_revision=5, lower_range=2)
    project.run("set", "PT", "upper_range=8", "long_tag=Only from HART 6 on")
    assert "long_tag" in project.run("download", "--yes").stderr
    assert [write.data for write in simulator.writes()] == [range_bytes(7, 8, 2)]
    assert project.get("PT", "unique_id") == {"unique_id": "2606000001"}


def test_a_planned_end_in_another_unit_needs_the_other_end(project, plant):
    simulator = plant(lacks="44")
    project.run("set", "PT", "pv_unit=psi", "upper_range=50")
    project.run("download", "--yes", status=3)
    assert 35 not in [write.command for write in simulator.writes()]


def test_setting_online_leaves_other_edits_pending(project, plant):
    simulator = plant(upload=True)
    project.run("set", "PT", "upper_range=5")
    project.run("set", "PT", "damping=2", "--online")
    assert [write.command for write in simulator.writes()] == [34]
    assert project.get("PT", "upper_range", "damping") == {"upper_range": 5, "damping": 2}


@pytest.mark.parametrize("date", ["000000", "820820"])
def test_untouched_fields_go_back_as_they_were(project, plant, date):
    simulator = plant(upload=True, date=f"raw:{date}", descriptor="raw:" + "ff" * 12)
    assert project.get("PT", "date", "descriptor") == {"date": None, "descriptor": "?" * 16}
    project.run("set", "PT", "tag=TAG")
    project.run("download")
    assert [w.data.hex() for w in simulator.writes()] == ["5011e0820820" + "ff" * 12 + date]


def test_what_the_device_stored_is_what_is_recorded(project, plant):
    plant(upload=True, damping_step=0.5)
    project.run("set", "PT", "damping=1.3")
    assert "nearest" in project.run("download").stderr
    assert project.events("damping")[-2:] == [("write-intent", 0.4, 1.3), ("write", 0.4, 1.5)]
    assert project.get("PT", "damping") == {"damping": 1.5}


@pytest.mark.parametrize(
    "fault, status, action, in_device",
    [
        ({"lose_write_answer": 1}, 0, "write", "2"),
        ({"drop_write": 1}, 3, "write-failed", "0.4"),
        ({"write_protect": 1}, 3, "write-failed", "0.4"),
        ({"lacks": 34}, 3, "write-failed", "0.4"),
        ({"die_after_write": 1}, 3, "write-unknown", "2"),
    ],
)
def test_a_write_is_sent_once_and_reported_truly(project, plant, fault, status, action, in_device):
    simulator = plant(upload=True, settings=["timeout=500", "retries=1"])
    project.run("set", "PT", "damping=2")
    simulator.set("PT", **fault)
    project.run("download", status=status)
    assert len(simulator.writes()) == 1
    assert simulator.get("PT", "damping") == in_device
    assert project.events("damping")[-1] == (action, 0.4, 2)
    assert project.get("PT", "damping") == {"damping": 2}
    node = project.json("tree")["nodes"][1]
    assert node["unknown"] == (action == "write-unknown")
    assert node["differs"] == (action != "write")


def test_an_unknown_write_is_settled_by_reading_back(project, plant):
    simulator = plant(upload=True, settings=["timeout=500", "retries=0"])
    project.run("set", "PT", "damping=2", "tag=LATER")
    simulator.set("PT", die_after_write=1)
    changes = project.json("download", status=3)["changes"]
    assert {c["item"]: c["result"] for c in changes} == {"damping": "unknown", "tag": "failed"}
    simulator.set("PT", silent=0)
    project.run("compare", status=1)
    assert project.events("damping")[-1] == ("read-back", 0.4, 2)
    assert not project.json("tree")["nodes"][1]["unknown"]


def test_another_device_is_not_written_to(project, plant):
    simulator = plant(upload=True)
    project.run("set", "PT", "damping=2")
    simulator.set("PT", device_id=2)
    for call in (["download"], ["set", "PT", "tag=X", "--online"], ["run", "PT", "loop_test"]):
        assert "Another device" in project.run(*call, "--yes", status=3).stderr
    assert simulator.writes() == []
    project.run("upload", status=3)
    project.run("upload", "--yes")
    assert project.events("unique_id")[-1] == ("upload", "2606000001", "2606000002")


def test_moving_an_output_needs_consent(project, plant):
    simulator = plant(upload=True)
    project.run("set", "PT", "upper_range=5")
    asked = project.run("download", status=2).stderr
    assert "10 bar → 5 bar" in asked and "--yes" in asked
    assert simulator.writes() == [] and project.events("upper_range")[-1][0] == "edit"


@pytest.mark.parametrize(
    "call",
    [
        ["download"],
        ["set", "PT", "tag=X", "--online"],
        ["run", "PT", "zero"],
        ["run", "PT", "squawk"],
    ],
)
def test_the_write_guard(project, plant, call):
    simulator = plant(upload=True)
    project.run("set", "PT", "damping=2")
    project.run("compare", "--read-only", status=1)
    project.run(*call, "--read-only", "--yes", status=4)
    assert simulator.writes() == []
    assert project.json("audit")["events"][-1]["action"] == "refused"


def test_an_address_in_use_is_not_written(project, simulate):
    simulator = simulate(
        "[loop C]\n[device PT]\non=C\n[device TT]\non=C\npoll_address=1\ndevice_id=2"
    )
    project.add_channels(simulator)
    project.run("add", "hart-generic", "PT", "--parent", "C")
    assert "address 1" in project.run("set", "PT", "address=1", "--online", "-y", status=3).stderr
    assert simulator.writes() == []


def test_pointing_at_another_address_moves_no_device(project, plant):
    simulator = plant(upload=True)
    simulator.set("PT", poll_address=4)
    project.run("set", "PT", "address=4")
    project.run("download", "--yes")
    assert simulator.writes() == []


def test_one_failing_device_does_not_stop_the_others(project, plant):
    plant(settings=["timeout=300", "retries=0"], poll_address=1)
    project.run("add", "hart-generic", "TT", "--parent", "C")
    assert "PT: No answer at address 0" in project.run("upload", status=3).stderr
    assert project.get("TT", "upper_range") == {"upper_range": 10}
