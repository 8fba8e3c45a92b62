"""Sweeping for changes made in the field, exchanging devices, and work on many at once."""

import subprocess

import pytest
from conftest import json_lines, wait_for


def test_a_sweep_costs_one_request_for_an_unchanged_device(project, plant):
    simulator = plant(upload=True, changed=1)
    project.run("sweep")
    assert [request.command for request in simulator.requests()] == [0]


@pytest.mark.parametrize("revision", [5, 7])
def test_a_sweep_records_a_change_once_and_clears_no_flag(project, plant, revision):
    simulator = plant(upload=True, hart_revision=revision)
    project.run("set", "PT", "damping=2")
    simulator.set("PT", upper_range=25, config_counter=1, changed=1)
    (found,) = project.json("sweep", status=1)["changes"]
    assert (found["item"], found["old"], found["new"]) == ("upper_range", 10, 25)
    project.run("sweep")
    assert project.events("upper_range")[1:] == [("field-change", 10, 25)]
    assert simulator.writes() == []

    assert project.get("PT", "upper_range") == {"upper_range": 10}
    assert project.json("tree")["nodes"][1]["modified"]
    project.run("download", "--yes")
    assert not project.json("tree")["nodes"][1]["modified"]
    project.run("sweep")


def test_a_change_that_was_not_read_is_not_hidden_by_the_counter(project, plant):
    simulator = plant(upload=True)
    simulator.set("PT", message="BY HAND", config_counter=1)
    project.run("run", "PT", "squawk")
    assert [change["item"] for change in project.json("sweep", status=1)["changes"]] == ["message"]


def test_a_device_is_exchanged(project, plant):
    simulator = plant(upload=True, upper_range=16, descriptor="REACTOR", sensor_serial=5)
    assert "same device" in project.run("exchange", "PT", "--yes", status=2).stderr
    simulator.set(
        "PT", device_id=2, sensor_serial=6, tag="NEW", descriptor="", unit=6, upper_limit=1450
    )
    project.run("download", "--yes", status=3)
    assert project.json("audit")["events"][-1]["action"] == "refused"
    assert "2606000001 → 2606000002" in project.run("exchange", "PT", status=2).stderr
    assert simulator.writes() == [] and project.get("PT", "device_id") == {"device_id": 1}

    project.run("exchange", "PT", "--yes")
    held = simulator.tell("show", "PT")
    assert [held[key] for key in ("tag", "descriptor", "unit", "upper_range")] == [
        "PT",
        "REACTOR",
        "7",
        "16",
    ]
    assert project.get("PT", "device_id", "sensor_serial") == {"device_id": 2, "sensor_serial": 6}
    assert "field-change" not in {event["action"] for event in project.json("audit")["events"]}
    project.run("compare")


def test_channels_run_side_by_side(project, simulate):
    """The second channel's device is read while the first one's is still keeping us waiting."""
    simulator = simulate("[server A]\n[server B]\n[device SLOW]\non=A\n[device QUICK]\non=B")
    project.add_channels(simulator)
    project.run("add", "hart-generic", "SLOW", "--parent", "A")
    project.run("add", "hart-generic", "QUICK", "--parent", "B")
    simulator.set("SLOW", delayed=10000)
    command = project.command("upload", "--json")
    upload = subprocess.Popen(command, env=project.env, stdout=subprocess.PIPE, text=True)
    wait_for(lambda: project.get("QUICK", "tag") == {"tag": "QUICK"})
    assert upload.poll() is None
    simulator.set("SLOW", delayed=0)
    done = subprocess.CompletedProcess(command, 0, upload.communicate(timeout=60)[0])
    assert [line["tag"] for line in json_lines(done)] == ["SLOW", "QUICK"]


def test_a_scan_is_held_against_the_plan(project, simulate):
    devices = [f"[device D{i}]\non=C\npoll_address={i}\ndevice_id={i}" for i in range(5)]
    simulator = simulate("\n".join(["[server C]", *devices]))
    project.add_channels(simulator, "timeout=500")
    project.run("scan", "C", "--addresses", "0-4", "--adopt")
    project.run("add", "hart-generic", "FAR", "--parent", "C", "address=40")
    simulator.set("D1", device_id=11)
    simulator.set("D2", expanded_type=0x3E01)
    simulator.set("D3", poll_address=5)
    simulator.set("D4", poll_address=6, device_id=44)

    scan = project.json("scan", "C", "--addresses", "0-6", "--adopt")
    assert [(d["address"], d["match"], d["node"]) for d in scan["devices"]] == [
        (0, "present", "D0"),
        (1, "other-device", "D1"),
        (2, "wrong-type", "D2"),
        (5, "moved", "D3"),
        (6, "unexpected", "D4-2"),
    ]
    assert scan["missing"] == ["D4"]
