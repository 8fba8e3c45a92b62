"""Devices behind gateways, to any depth."""

import json
import signal
import subprocess
from functools import reduce
from operator import xor

import pytest
from conftest import wait_for

OUTER, INNER, PT, TT = "2606000010", "2606000020", "2606000001", "2606000002"


def section(name, on, unique_id, **settings):
    settings = {"on": on, "device_id": int(unique_id[4:], 16)} | settings
    return f"[device {name}]\n" + "".join(f"{key}={value}\n" for key, value in settings.items())


@pytest.fixture
def nested(project, simulate):
    """C leads to OUTER, which has TT and INNER, which has PT."""

    def start(on="server", outer={}, inner={}, pt={}, plan=True):
        simulator = simulate(
            f"[{on} C]\n"
            + section("OUTER", "C", OUTER, **{"max_cards": 2} | outer)
            + section("TT", "OUTER", TT, hart_revision=5)
            + section("INNER", "OUTER", INNER, **{"max_cards": 1, "card": 1, "channel": 2} | inner)
            + section("PT", "INNER", PT, **{"channel": 3} | pt)
        )
        project.add_channels(simulator, "retries=1", *["timeout=500"] * (on == "server"))
        if plan:
            project.run("add", "hart-gateway", "OUTER", "--parent", "C")
            project.run(
                "add", "hart-gateway", "INNER", "--parent", "OUTER", f"long_address={INNER}"
            )
            project.run("add", "hart-generic", "PT", "--parent", "INNER", f"long_address={PT}")
        return simulator

    return start


def paths(simulator):
    """Each request as its commands from the outside in, without the product's decoder."""

    def path(command, data):
        if command != 77:
            return (command,)
        at = 9 if data[3] & 0x80 else 5
        return (77, *path(data[at], data[at + 2 :]))

    return [path(request.command, request.data) for request in simulator.requests()]


def range_writes(simulator):
    return [path for path in paths(simulator) if path[-1] == 35]


def scan(project, tag, *words):
    devices = project.json("scan", tag, *words)["devices"]
    return [(device["node"], device["type"], device["address"]) for device in devices]


def set_range(project, *words, status=0):
    return project.run("set", "PT", "upper_range=16", "--online", "--yes", *words, status=status)


@pytest.mark.parametrize("on", ["server", "loop"])
def test_a_range_changes_behind_two_gateways(project, nested, on):
    simulator = nested(on, plan=False)
    assert scan(project, "C", "--adopt", "--addresses", "0") == [("OUTER", "hart-gateway", 0)]
    assert scan(project, "OUTER", "--adopt") == [
        ("TT", "hart-generic", TT),
        ("INNER", "hart-gateway", INNER),
    ]
    assert scan(project, "INNER", "--adopt") == [("PT", "hart-generic", PT)]
    project.run("set", "PT", "upper_range=16")
    log = project.run("download", "PT", "--yes", "--log").stderr

    assert [simulator.get(name, "upper_range") for name in ("PT", "TT")] == ["16", "10"]
    assert range_writes(simulator) == [(77, 77, 35)]
    assert project.events("upper_range")[-1] == ("write", 10, 16)
    assert f"card 0, channel 3: To {PT}: Write range (command 35) unit=bar upper_range=16" in log


def test_a_gateway_is_a_device_and_reads_pass_the_guard(project, nested):
    simulator = nested(inner={"extended_status": 1})
    project.run("upload", "--read-only")
    assert project.get("INNER")["unique_id"] == INNER
    lines = project.run("status", "--json").stdout.splitlines()
    assert [json.loads(line)["health"] for line in lines] == ["good", "maintenance", "good"]
    project.run("set", "INNER", "tag=RIO-2", "--online", "--yes")
    assert simulator.get("INNER", "tag") == "RIO-2"
    assert "write guard" in set_range(project, "--read-only", status=4).stderr
    assert range_writes(simulator) == []


@pytest.mark.parametrize(
    "outer, inner, sent",
    [
        ({"lacks": 77}, {}, [(77, 35)]),
        ({"lacks": 77}, {"lacks": 77}, [(35,)]),
        ({"lacks": "74 75 77 84"}, {}, [(77, 35)]),
        ({"lacks": 84, "passes": 0}, {"lacks": 84, "passes": 0}, [(77, 77, 35)]),
    ],
)
def test_a_way_is_found_whatever_the_gateways_lack(project, nested, outer, inner, sent):
    simulator = nested(outer=outer, inner=inner)
    set_range(project)
    assert (simulator.get("PT", "upper_range"), range_writes(simulator)) == ("16", sent)


def test_direct_access_sends_no_command_77(project, nested):
    simulator = nested(outer={"delay_each": 1})
    for tag in ("OUTER", "INNER"):
        project.run("set", tag, "access=direct")
    assert project.get("PT", "pv", "--online") == {"pv": 2.5}
    assert not {74, 77, 84} & {path[0] for path in paths(simulator)}


def test_delayed_responses_at_each_level_make_one_write(project, nested):
    simulator = nested(outer={"delay_each": 1}, inner={"delay_each": 1}, pt={"delayed": 2})
    set_range(project)
    assert [simulator.get("PT", key) for key in ("upper_range", "config_counter")] == ["16", "1"]


@pytest.mark.parametrize(
    "faults",
    [
        {"pt": {"lose_write_answer": 1}},
        {"inner": {"lose_write_answer": 1}},
        {"outer": {"lose_write_answer": 1}},
        {"pt": {"lose_write_answer": 1}, "outer": {"lacks": 77}, "inner": {"lacks": 77}},
    ],
)
def test_a_write_whose_answer_is_lost_is_read_back_not_repeated(project, nested, faults):
    simulator = nested(**faults)
    set_range(project)
    assert len(range_writes(simulator)) == 1
    assert project.events("upper_range")[-1] == ("write", 10, 16)


def test_a_device_that_dies_in_a_write_leaves_it_unknown(project, nested):
    simulator = nested(inner={"delay_each": 1}, pt={"die_after_write": 1})
    assert "delayed response failed" in set_range(project, status=3).stderr
    assert project.events("upper_range")[-1][0] == "write-unknown"
    assert simulator.get("PT", "config_counter") == "1"


def test_the_inner_response_code_reaches_the_user(project, nested):
    nested(pt={"write_protect": 1})
    assert "write protected" in set_range(project, status=3).stderr


def test_a_scan_polls_where_there_is_no_list(project, nested):
    awkward = {"poll_address": 9, "short_identity_only": 1, "request_preambles": 8}
    simulator = nested(inner={"lacks": 84, "max_per_channel": 15}, pt=awkward | {"channel": 0})
    assert scan(project, "INNER", "--read-only") == [("PT", "hart-generic", PT)]
    assert paths(simulator).count((77, 75)) == 4 * 16
    assert project.get("PT", "pv", "--online") == {"pv": 2.5}


def test_a_listed_device_that_is_silent_is_still_found(project, nested):
    nested(pt={"silent": 100, "long_tag": "Far away"})
    project.run("remove", "PT", "--yes")
    assert "does not answer" in project.run("scan", "INNER", "--adopt").stderr
    assert project.get("Far away")["unique_id"] == PT


def test_a_moved_device_is_followed_by_its_unique_id(project, nested):
    """The loop test holds the way to PT while the indexes and the wiring change."""
    simulator = nested(outer={"passes": 0}, inner={"passes": 0})
    command = project.command("run", "PT", "loop_test", "current=12", "duration=100", "--yes")
    process = subprocess.Popen(command, env=project.env, stderr=subprocess.PIPE)
    wait_for(lambda: simulator.get("PT", "fixed_current") == "12")
    simulator.set("TT", absent=1)
    simulator.set("INNER", card=0, channel=0)
    simulator.set("PT", channel=1)
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=60)
    assert (process.returncode, simulator.get("PT", "fixed_current")) == (2, "0")
    assert scan(project, "OUTER", "--adopt") == [("INNER", "hart-gateway", INNER)]


@pytest.mark.parametrize("abort, status", [("cancel", 2), ("unplug", 3)])
def test_an_abort_ends_a_wait_two_gateways_down(project, nested, abort, status):
    simulator = nested(pt={"delayed": 1000})
    command = project.command("get", "PT", "pv", "--online")
    process = subprocess.Popen(command, env=project.env, stderr=subprocess.PIPE, text=True)
    wait_for(lambda: int(simulator.get("PT", "delayed")) < 998)
    if abort == "cancel":
        process.send_signal(signal.SIGINT)
    else:
        simulator.tell("unplug", "C")
    message = process.communicate(timeout=10)[1]
    assert process.returncode == status, message


def test_an_exchanged_gateway_is_not_taken_for_an_exchanged_device(project, nested):
    simulator = nested()
    project.run("upload", "OUTER")
    simulator.set("OUTER", device_id=99)
    simulator.trace()
    assert "gateway is out of reach" in project.run("upload", "PT", "--yes", status=3).stderr
    assert paths(simulator) == [(0,)]


def test_a_planned_device_needs_its_unique_id_before_anything_is_sent(project, nested):
    simulator = nested()
    project.run("add", "hart-generic", "NEW", "--parent", "OUTER", "damping=3")
    assert "long_address" in project.run("download", "NEW", "--yes", status=2).stderr
    assert paths(simulator) == [(0,)]
    for address, cause in (("26060", "ten hex"), ("a606000002", "ten hex"), (INNER, "already has")):
        assert cause in project.run("set", "NEW", f"long_address={address}", status=2).stderr
    project.run("set", "NEW", f"long_address={TT}")
    project.run("download", "NEW", "--yes")
    assert simulator.get("TT", "damping") == "3"
    project.run("set", "NEW", "long_address=")
    assert project.get("NEW")["address"] == 0


def test_the_polling_address_stays_but_the_current_mode_changes(project, nested):
    simulator = nested(pt={"poll_address": 4})
    refused = project.run("set", "PT", "poll_address=1", "--online", "--yes", status=3)
    assert "behind a gateway" in refused.stderr
    project.run("set", "PT", "loop_current_mode=0", "--online", "--yes")
    assert [simulator.get("PT", key) for key in ("poll_address", "loop_current_mode")] == ["4", "0"]
    assert project.get("PT")["address"] == PT


@pytest.mark.parametrize(
    "device, sent",
    [({}, [0, 13]), ({"flags": 4, "hart_revision": 5}, [0, 13]), ({"flags": 4}, [0, 13, 74])],
)
def test_a_transmitter_is_not_taken_for_a_gateway(project, plant, device, sent):
    simulator = plant(**device)
    assert scan(project, "C") == [("PT", "hart-generic", 0)]
    assert [request.command for request in simulator.requests()] == sent


def test_the_recorded_emerson_gateway_as_a_gateway(project, simulate, corpus):
    recording = corpus / "hartip/gateway-udp-tcp.json"
    project.add_channels(simulate(f"[server C]\n[device D]\non=C\nreplay={recording}"))
    project.run("add", "hart-gateway", "GW", "--parent", "C")
    assert {"long_tag": "wihartgw", "tv": 32.5}.items() <= project.get("GW", "--online").items()
    assert "lists no devices" in project.run("scan", "GW").stderr


def test_decode_shows_the_command_inside(cli):
    frame = bytes.fromhex("86 a64e0000d2 4d 13 0000 000186a606bc614e010700000640b00000")
    frame += bytes([reduce(xor, frame)])
    words = cli("decode", "hart", frame.hex()).stdout
    assert (
        "channel 1: From 2606bc614e: Read primary variable (command 1) pv_unit=psi pv=5.5" in words
    )
    inner = json.loads(cli("decode", "hart", frame.hex(), "--json").stdout)["inner"]
    assert (inner["card"], inner["channel"], inner["command"]) == (0, 1, 1)
    assert inner["values"] == {"pv_unit": 6, "pv": 5.5}
