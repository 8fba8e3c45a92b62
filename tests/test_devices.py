"""Devices' oddities, their health, and the guided functions."""

import os
import pty
import signal
import struct
import subprocess

import pytest
from conftest import wait_for, workers_of


def currents(simulator):
    return [(w.command, struct.unpack(">f", w.data)[0]) for w in simulator.writes()]


@pytest.mark.parametrize("fault", ["lacks", "empty"])
def test_a_missing_command_hides_its_items(project, plant, fault):
    plant(**{fault: "12 14 20 50 105"})
    project.run("upload")
    values = project.get("PT")
    assert not {"message", "upper_limit", "long_tag", "pv_variable", "burst_mode"} & set(values)
    assert values["upper_range"] == 10
    assert project.get("PT", "message") == {"message": None}
    assert "does not have" in project.run("set", "PT", "message=X", status=2).stderr


def test_an_ignored_command_loses_nothing(project, plant):
    simulator = plant(upload=True, message="KEEP", settings=["timeout=300", "retries=0"])
    simulator.set("PT", ignores=12)
    assert "command 12" in project.run("upload").stderr
    assert project.get("PT", "message") == {"message": "KEEP"}


def test_short_answers_give_the_whole_fields_that_they_have(project, plant):
    plant(shorten=4, variables=2)
    values = project.get("PT", "upper_range", "damping", "pv", "sv", "--online")
    assert values == {"upper_range": 10, "damping": None, "pv": 2.5, "sv": 21.5}


@pytest.mark.parametrize("warning", [112, 118])
def test_a_warning_comes_with_data(project, plant, warning):
    plant(warning=warning)
    assert project.get("PT", "tag", "pv", "--online") == {"tag": "PT", "pv": 2.5}


@pytest.mark.parametrize("revision", [5, 6, 7])
def test_absent_values_are_not_zero(project, plant, revision):
    plant(hart_revision=revision, variables=1, damping="nan", unit=251)
    values = project.json("get", "PT", "pv", "sv", "damping", "--online")["values"]
    assert values["pv"] == {"value": 2.5, "unit": None}
    assert values["sv"]["value"] is values["damping"]["value"] is None
    assert project.get("PT", "pv") == {"pv": None}


@pytest.mark.parametrize("revision", [6, 7])
def test_a_bad_value_is_marked(project, plant, revision):
    plant(hart_revision=revision, quality=0)
    assert project.json("get", "PT", "pv", "--online")["values"]["pv"]["doubt"] == "bad"


@pytest.mark.parametrize("text", ["raw:41" + "00" * 31, "raw:41" + "20" * 31])
def test_long_tags_lose_their_padding(project, plant, text):
    plant(long_tag=text)
    assert project.get("PT", "long_tag", "--online") == {"long_tag": "A"}


def test_a_unit_without_a_name_is_its_number(project, plant):
    plant(unit=171, upload=True)
    project.run("set", "PT", "upper_range=5")
    project.run("download", "--yes")
    assert project.json("get", "PT")["values"]["upper_range"] == {"value": 5, "unit": "171"}


@pytest.mark.parametrize("fault", [{"busy": 5}, {"delayed": 4}, {"comm_error": 2}, {"garble": 2}])
def test_passing_trouble_is_waited_out(project, plant, fault):
    simulator = plant(**fault)
    assert project.get("PT", "tag", "--online") == {"tag": "PT"}
    assert len(simulator.requests()) == 2 + sum(fault.values())


def test_a_device_that_stays_busy_is_said_to(project, plant):
    simulator = plant(busy=1000)
    assert "busy" in project.run("upload", status=3).stderr
    assert len(simulator.requests()) == 21


@pytest.mark.parametrize(
    "device, health, condition",
    [
        ({"changed": 1, "extended_status": 0xC0}, "good", "Configuration changed"),
        ({"extended_status": 1}, "maintenance", "Maintenance required"),
        ({"pv": 50}, "out-of-specification", "Loop current saturated"),
        ({"standardized_0": 1}, "function-check", "A device variable is simulated"),
        ({"status": 0x80}, "failure", "Device malfunction"),
        ({"hart_revision": 5, "extended_status": 8}, "good", "More status available"),
    ],
)
def test_health(project, plant, device, health, condition):
    simulator = plant(**device)
    status = project.json("status")
    assert status["health"] == health and condition in status["conditions"]
    assert simulator.writes() == []


def test_a_silent_device_has_unknown_health(project, plant):
    plant(silent=100, settings=["timeout=100"])
    assert project.json("status", status=3)["health"] == "unknown"


def test_a_loop_test_asks_first_and_ends_released(project, plant):
    simulator = plant()
    project.run("run", "PT", "loop_test", "current=12", status=2)
    project.run("run", "PT", "loop_test", "current=0", "--yes", status=2)
    assert simulator.writes() == []
    project.run("run", "PT", "loop_test", "current=12", "next_current=20", "--yes")
    assert currents(simulator) == [(40, 12), (40, 20), (40, 0)]
    assert [e[0] for e in project.events("loop_test")] == [
        "run",
        "run-step",
        "run-done",
        "released",
    ]


def hold_loop(project, simulator):
    command = project.command("run", "PT", "loop_test", "current=12", "duration=100", "--yes")
    process = subprocess.Popen(command, env=project.env, stderr=subprocess.PIPE, text=True)
    wait_for(lambda: simulator.get("PT", "fixed_current") == "12")
    return process


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_releases_the_loop(project, plant, number):
    simulator = plant()
    process = hold_loop(project, simulator)
    process.send_signal(number)
    process.communicate(timeout=60)
    assert (process.returncode, simulator.get("PT", "fixed_current")) == (2, "0")


@pytest.mark.parametrize("dtm", ["hart-generic", "hart-ip"])
def test_the_loop_is_released_though_a_worker_dies(project, plant, dtm):
    simulator = plant()
    process = hold_loop(project, simulator)
    workers = workers_of(process.pid, dtm)
    assert workers
    for worker in workers:
        os.kill(worker, signal.SIGKILL)
    process.terminate()
    process.communicate(timeout=60)
    assert simulator.get("PT", "fixed_current") == "0"


def test_a_loop_that_cannot_be_released_is_reported(project, plant):
    simulator = plant(settings=["timeout=300", "retries=0"])
    process = hold_loop(project, simulator)
    simulator.set("PT", silent=1000)
    process.terminate()
    assert "may still be forced" in process.communicate(timeout=60)[1]
    assert (process.returncode, project.events("loop_test")[-1][0]) == (3, "release-failed")


def test_a_trim_is_guided_on_a_terminal(project, plant):
    simulator = plant()
    user, terminal = pty.openpty()
    os.write(user, b"y\n40\n4.25\n19.5\n")
    command = project.command("run", "PT", "trim_current")
    done = subprocess.run(command, env=project.env, stdin=terminal, capture_output=True, timeout=60)
    os.close(user), os.close(terminal)
    assert done.returncode == 0 and b"outside the range 3 to 5" in done.stderr
    assert currents(simulator) == [(40, 4), (45, 4.25), (40, 20), (46, 19.5), (40, 0)]


@pytest.mark.parametrize(
    "revision, call, sent",
    [
        (7, ["zero"], [(43, "")]),
        (7, ["self_test"], [(41, "")]),
        (7, ["reset"], [(42, "")]),
        (7, ["squawk"], [(72, "02")]),
        (6, ["squawk"], [(72, "")]),
        (7, ["lock", "mode=permanent"], [(71, "02")]),
        (7, ["clear_changed"], [(38, "0102")]),
        (5, ["clear_changed"], [(38, "")]),
        (5, ["burst", "mode=on", "command=3"], [(108, "03"), (109, "01")]),
    ],
)
def test_functions_send_their_commands(project, plant, revision, call, sent):
    simulator = plant(
        hart_revision=revision, config_counter=258, upload=True, settings=["timeout=500"]
    )
    project.run("run", "PT", *call, "--yes")
    assert [(write.command, write.data.hex()) for write in simulator.writes()] == sent


def test_taking_a_range_value_reaches_the_project(project, plant):
    plant(upload=True)
    project.run("run", "PT", "set_upper_range", "--yes")
    assert project.events("upper_range")[-1] == ("upload", 10, 2.5)


@pytest.mark.parametrize("tag", ["PT", "Long name"])
def test_finding_by_tag(project, plant, tag):
    plant(long_tag="Long name", settings=["timeout=300", "retries=0"])
    assert (
        "2606000001" in project.run("run", "PT", "find_by_tag", f"tag={tag}", "--read-only").stderr
    )
    project.run("run", "PT", "find_by_tag", "tag=OTHER", status=3)
