"""The serial and HART-IP channels through real workers. unit/test-link.c covers exact timing."""

import json
import os
import shutil
import socket
import subprocess
import tempfile

import pytest
from conftest import wait_for
from harness import BIN, BUILD, run

TWO_AT_ZERO = "[loop C]\n[device A]\non=C\n[device B]\non=C\ndevice_id=77"
ADAPTERS = """\
P: /devices/usb1/1-1
E: SUBSYSTEM=usb
E: DEVTYPE=usb_device
A: manufacturer=FTDI
A: product=FT232R USB UART
A: serial=A1

P: /devices/usb1/1-1/ttyUSB0
N: ttyUSB0
S: serial/by-id/usb-FTDI_A1
E: SUBSYSTEM=tty
E: DEVNAME=/dev/ttyUSB0

P: /devices/platform/ttyS0
E: SUBSYSTEM=tty
E: DEVNAME=/dev/ttyS0
A: type=4

P: /devices/platform/ttyS1
E: SUBSYSTEM=tty
E: DEVNAME=/dev/ttyS1
A: type=0
"""


@pytest.mark.parametrize(
    "channel, device",
    [
        ({"echo": 1}, {}),
        ({"trickle": 1}, {}),
        ({"trickle": 4, "stall_ms": 87}, {}),
        ({}, {"noise_before": "00ff7f", "noise_after": "fe00", "response_preambles": 3}),
        ({}, {"short_identity_only": 1}),
        ({}, {"request_preambles": 12}),
        ({}, {"garble": 1}),
        ({"timing": 1, "other_master": "primary"}, {}),
        ({"timing": 1}, {"control": 1}),
    ],
)
def test_odd_loops_still_work(project, plant, channel, device):
    plant("loop", channel, ["gap=400"], descriptor="FOUND", **device)
    assert project.get("PT", "descriptor", "--online") == {"descriptor": "FOUND"}


def test_requests_carry_the_preambles_that_a_device_wants(project, plant):
    simulator = plant("loop", request_preambles=7)
    project.run("get", "PT", "tag", "--online")
    assert [request.preambles for request in simulator.requests()] == [8, 7]


@pytest.mark.parametrize(
    "master, address", [("primary", "a2dc1c9cef"), ("secondary", "22dc1c9cef")]
)
def test_the_long_address_has_our_master_bit(project, plant, master, address):
    identity = {"hart_revision": 5, "expanded_type": 0x62DC, "device_id": 0x1C9CEF}
    simulator = plant("loop", settings=[f"master={master}"], **identity)
    project.run("get", "PT", "tag", "--online")
    assert simulator.requests()[-1].address == address


def test_a_second_master_of_our_kind_is_reported(project, plant):
    plant("loop", {"other_master": "secondary"})
    assert "Another secondary master" in project.run("upload", status=3).stderr


def test_a_scan_asks_silent_addresses_once(project, plant):
    simulator = plant("loop", poll_address=2, garble=1)
    assert [d["address"] for d in project.json("scan", "C", "--addresses", "1-3")["devices"]] == [2]
    asked = [request.address for request in simulator.requests() if request.command == 0]
    assert asked == ["01", "02", "02", "03"]


def test_a_thorough_scan_finds_a_device_that_is_hard_of_hearing(project, plant):
    plant("loop", request_preambles=15)
    quick = project.run("scan", "C", "--addresses", "0")
    assert "Missing" in quick.stdout and "/dev/pts/" in quick.stderr and "resistor" in quick.stderr
    assert project.json("scan", "C", "--addresses", "0", "--thorough")["devices"]


def test_two_devices_at_one_address_are_suspected(project, simulate):
    project.add_channels(simulate(TWO_AT_ZERO))
    assert "Two devices may share it" in project.run("scan", "C", "--addresses", "0").stderr


def test_adopted_devices_get_free_tags_and_come_only_once(project, simulate):
    tags = ["SAME", "SAME", "raw:000000000000"]
    devices = [
        f"[device D{i}]\non=C\npoll_address={i}\ndevice_id={i}\ntag={t}" for i, t in enumerate(tags)
    ]
    project.add_channels(simulate("\n".join(["[loop C]", *devices])))
    for _ in range(2):
        project.run("scan", "C", "--addresses", "0-2", "--adopt")
    nodes = [(n["tag"], n["parent"], n["address"]) for n in project.json("tree")["nodes"][1:]]
    assert nodes == [("SAME", "C", 0), ("SAME-2", "C", 1), ("C-2", "C", 2)]


def test_unplugging_aborts_and_plugging_in_reconnects(project, plant, tmp_path):
    simulator = plant("loop", {"link": tmp_path / "modem", "timing": 1})
    before = project.get("PT")
    upload = subprocess.Popen(project.command("upload"), env=project.env, stderr=subprocess.PIPE)
    wait_for(simulator.requests)
    assert "in use" in project.run("scan", "C", status=3).stderr
    simulator.tell("unplug", "C")
    assert b"modem is gone" in upload.communicate(timeout=60)[1] and upload.returncode == 3
    assert "plugged in?" in project.run("upload", status=3).stderr
    assert project.get("PT") == before
    simulator.tell("plug", "C")
    assert project.get("PT", "tag", "--online") == {"tag": "PT"}


@pytest.mark.parametrize("port", ["file", ".", "/dev/null", "fifo"])
def test_a_port_that_is_no_terminal(project, tmp_path, port):
    (tmp_path / "file").write_text("precious")
    os.mkfifo(tmp_path / "fifo")
    project.run("add", "hart-serial", "C", f"port={tmp_path / port}")
    assert "is not a terminal device" in project.run("scan", "C", status=2).stderr
    assert (tmp_path / "file").read_text() == "precious"


def test_a_missing_permission_names_the_group(project, plant, env):
    simulator = plant("loop")
    os.chmod(simulator.get("C", "port"), 0)
    # Permissions do not bind root, so root runs a copy of the programs as another user.
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        shutil.copytree(BUILD / "stage", f"{folder}/stage", symlinks=True)
        copy = shutil.copy(project.path, folder)
        done = subprocess.run(
            [f"{folder}/stage/bin/fieldloom-cli", "scan", copy, "C"],
            user="nobody" if os.geteuid() == 0 else None,
            env={"ASAN_OPTIONS": "detect_leaks=0"},
            capture_output=True,
            cwd=folder,
        )
    assert done.returncode == 3 and b"dialout" in done.stderr


def test_adapters_are_listed_by_their_usb_names(env, tmp_path):
    (tmp_path / "devices").write_text(ADAPTERS)
    env = env | {"ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0"}
    mocked = ["umockdev-run", "-d", tmp_path / "devices", "--", BIN / "fieldloom-cli"]
    assert json.loads(run([*mocked, "adapters", "--json"], env).stdout)["adapters"] == [
        {"name": "FTDI FT232R USB UART A1", "port": "/dev/serial/by-id/usb-FTDI_A1"},
        {"name": "Built-in serial port", "port": "/dev/ttyS0"},
    ]


def message_ids(simulator):
    return [int(line["hex"][4:6], 16) for line in simulator.trace() if line["kind"] == "request"]


@pytest.mark.parametrize(
    "transport, server",
    [
        ("tcp", {"split": 1}),
        ("tcp", {"repeat": 2, "publish_first": 1}),
        ("udp", {"switch_port": 1}),
        ("udp", {"repeat": 1, "publish_first": 1}),
        ("udp", {"drop": 1}),
    ],
)
def test_a_server_that_is_itself_the_device(project, plant, transport, server):
    simulator = plant("server", server, [f"transport={transport}"], control=4, descriptor="FOUND")
    assert project.json("scan", "C")["devices"][0]["node"] == "PT"
    assert project.get("PT", "descriptor", "pv", "--online") == {"descriptor": "FOUND", "pv": 2.5}
    assert message_ids(simulator).count(1) == 2


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_an_idle_session_is_kept_alive_and_hears_publications(project, plant, transport):
    settings = [f"transport={transport}", "subscribe=on"]
    simulator = plant("server", {"inactivity_ms": 2000}, settings, control=4)
    log = project.run("run", "PT", "loop_test", "duration=3.5", "--yes", "--log").stderr
    ids = message_ids(simulator)
    assert ids.count(0) == 1 and ids.count(2) >= 2
    assert "Burst from 2606000001: Read primary variable (command 1) pv_unit=bar pv=2.5" in log


def test_a_refused_session_says_why(project, plant):
    plant("server", {"refuse": 15})
    assert "all its sessions are in use" in project.run("scan", "C", status=3).stderr


@pytest.mark.parametrize(
    "transport, cause", [("tcp", "cannot be reached"), ("udp", "does not answer")]
)
def test_a_port_where_nothing_serves(project, transport, cause):
    with socket.socket(
        type=socket.SOCK_STREAM if transport == "tcp" else socket.SOCK_DGRAM
    ) as mute:
        mute.bind(("127.0.0.1", 0))
        where = ["host=127.0.0.1", f"port={mute.getsockname()[1]}", f"transport={transport}"]
        project.run("add", "hart-ip", "C", *where, "timeout=100")
        assert cause in project.run("scan", "C", status=3).stderr


def test_a_server_that_speaks_something_else(project):
    with socket.create_server(("127.0.0.1", 0)) as server:
        project.run("add", "hart-ip", "C", "host=127.0.0.1", f"port={server.getsockname()[1]}")
        scan = subprocess.Popen(
            project.command("scan", "C"), env=project.env, stderr=subprocess.PIPE
        )
        with server.accept()[0] as peer:
            peer.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")
            assert b"not HART-IP" in scan.communicate(timeout=60)[1]
    assert scan.returncode == 3
