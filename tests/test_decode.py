"""`decode` against recorded traffic of real devices, and against bytes from public reports."""

import json
import random
import struct
import subprocess

import pytest
from conftest import json_lines

SERIAL = ["smar-ld301-hart5", "smar-tt301-hart7", "various-hart5"]
CAPTURES = [
    "flowdevice-direct-pdu",
    "flowdevice-message-ids",
    "flowdevice-publish",
    "gateway-udp-tcp",
    "reference-tcp-configure",
    "reference-udp-burst",
    "reference-v2-tls",
]
NETWORK = CAPTURES + ["gateway-log", "gateway2-log"]
ANSWER = "FF FF FF 86 BE 01 05 F0 4D 14 02 40 44 93"
KEEP_ALIVE = bytes.fromhex("0100020000070008")


def without(place, decoded):
    return [{key: value for key, value in entry.items() if key != place} for entry in decoded]


def status_for(expected):
    return int(any("error" in entry for entry in expected))


def exchanges(corpus, name):
    return json.loads((corpus / "serial" / f"{name}.json").read_text())["exchanges"]


def messages(corpus, name):
    return json.loads((corpus / "hartip" / f"{name}.json").read_text())["messages"]


@pytest.mark.parametrize("name", SERIAL)
def test_serial_answers_from_hex(cli, corpus, name):
    for exchange in exchanges(corpus, name):
        expected = [exchange["expect"]]
        done = cli("decode", "hart", exchange["rx"], "--json", status=status_for(expected))
        assert json_lines(done) == expected


@pytest.mark.parametrize("name", SERIAL)
def test_serial_exchanges_from_a_text_log(cli, corpus, tmp_path, name):
    recorded = exchanges(corpus, name)
    log = tmp_path / "loop.log"
    log.write_text(
        "".join(
            f"10:15:{i:02}.250 {way.upper()}: {bytes.fromhex(exchange[way]).hex(' ').upper()}\n"
            for i, exchange in enumerate(recorded)
            for way in ("tx", "rx")
            if way in exchange
        )
    )
    expected = [exchange["expect"] for exchange in recorded if exchange["rx"]]
    decoded = json_lines(cli("decode", "hart", log, "--json", status=status_for(expected)))
    assert without("line", [d for d in decoded if d.get("frame") != "STX"]) == expected
    assert len(decoded) - len(expected) == sum("tx" in exchange for exchange in recorded)


@pytest.mark.parametrize("name", NETWORK)
def test_messages_from_hex_and_from_a_text_log(cli, corpus, tmp_path, name):
    recorded = messages(corpus, name)
    expected = [message["expect"] for message in recorded]
    hexes = [message["hex"] for message in recorded]
    assert json_lines(cli("decode", "hart-ip", "".join(hexes), "--json")) == expected
    (tmp_path / "log").write_text("".join(f"2026-03-04 10:11:12 < {h}\n" for h in hexes))
    decoded = json_lines(cli("decode", "hart-ip", tmp_path / "log", "--json"))
    assert without("line", decoded) == expected


@pytest.mark.parametrize("form", ["pcap", "pcapng"])
@pytest.mark.parametrize("name", CAPTURES)
def test_messages_from_a_capture(cli, corpus, tmp_path, name, form):
    capture = corpus / "hartip" / f"{name}.pcap"
    if form == "pcapng":
        subprocess.run(["editcap", "-F", form, capture, tmp_path / "capture"], check=True)
        capture = tmp_path / "capture"
    recorded = messages(corpus, name)
    decoded = json_lines(cli("decode", "hart-ip", capture, "--json"))
    if name == "reference-v2-tls":
        assert without("packet", decoded) == [message["expect"] for message in recorded[:2]]
    else:
        clear = [m["expect"] | {"packet": m["packet"]} for m in recorded if "packet" in m]
        assert decoded == clear


def test_an_answer_of_two_status_bytes(cli):
    (frame,) = json_lines(cli("decode", "hart", *ANSWER.split()[3:], "--json"))
    assert (frame["response_code"], frame["device_status"], frame["values"]) == (64, 0x44, {})
    words = cli("decode", "hart", ANSWER).stdout
    assert "Read long tag" in words and "command not implemented" in words


@pytest.mark.parametrize(
    "log",
    [
        f"Loop 4\r\n\r\nRX: {ANSWER}\r\n".encode("utf-16"),
        f"\ufeff{ANSWER.lower()}".encode(),
        f"Gerät;{ANSWER.replace(' ', '-')};ok\r".encode("cp1252"),
        f"RX {ANSWER[:5]}\nRX {ANSWER[6:23]}\nRX {ANSWER[24:]}\n".encode(),
        ", ".join(f"0x{byte}" for byte in ANSWER.split()).encode(),
        f"17,0.25,RX,{ANSWER}\n".encode(),
    ],
)
def test_logs_as_people_save_them(cli, tmp_path, log):
    (tmp_path / "log").write_bytes(log)
    decoded = json_lines(cli("decode", "hart", tmp_path / "log", "--json"))
    assert without("line", decoded) == json_lines(cli("decode", "hart", ANSWER, "--json"))


def tcp_capture(segments):
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)
    for sequence, payload in segments:
        tcp = struct.pack(">HHIIHHI", 40000, 5094, sequence % 2**32, 0, 0x5010, 0, 0) + payload
        ip = struct.pack(">HHIBBH8s", 0x4500, 20 + len(tcp), 0, 64, 6, 0, b"\x7f\0\0\1" * 2) + tcp
        capture += struct.pack("<IIII", 0, 0, len(ip), len(ip)) + ip
    return capture


def test_segments_split_joined_repeated_and_out_of_order(cli, tmp_path):
    stream, start = KEEP_ALIVE * 4, 2**32 - 10
    cuts = [(0, 3), (12, 32), (3, 12), (3, 12)]
    (tmp_path / "c").write_bytes(tcp_capture((start + a, stream[a:b]) for a, b in cuts))
    decoded = json_lines(cli("decode", "hart-ip", tmp_path / "c", "--json"))
    assert [message["sequence"] for message in decoded] == [7] * 4


def test_damaged_captures_end_in_a_verdict(env, tmp_path, project):
    whole = tcp_capture((8 * i, KEEP_ALIVE) for i in range(6))
    chance = random.Random(62453)
    for _ in range(40):
        damaged = bytearray(whole[: chance.randrange(24, len(whole) + 1)])
        for _ in range(4):
            damaged[chance.randrange(4, len(damaged))] = chance.randrange(256)
        (tmp_path / "c").write_bytes(damaged)
        command = [project.command("decode")[0], "decode", "hart-ip", tmp_path / "c"]
        done = subprocess.run(command, env=env, capture_output=True)
        assert done.returncode in (0, 1) or str(tmp_path).encode() in done.stderr


@pytest.mark.parametrize("source", ["86 BE 0", "nowhere.log", "00 11 22 33 44 55", "/dev/zero"])
def test_what_holds_no_frame_is_named(cli, source):
    assert source in cli("decode", "hart", source, status=2).stderr
