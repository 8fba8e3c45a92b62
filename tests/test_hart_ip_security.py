"""HART-IP version 2, against OpenSSL's TLS and DTLS in front of the simulator."""

import os
import select
import socket
import subprocess
import threading
from pathlib import Path

import pytest
from conftest import wait_for

KEY = b"www.hartcomm.org"
# As FieldComm's reference device takes it.
LONG_KEY = KEY.hex().encode() + b"\0"
LOOPBACK = "127.0.0.1"
INITIATE = bytes.fromhex("020000000001000d0100007530")


def bound(kind):
    end = socket.socket(socket.AF_INET, kind)
    end.bind((LOOPBACK, 0))
    return end


class SecureServer:
    """Serves one session. It answers "initiate" itself, and relays all later bytes to OpenSSL."""

    def __init__(self, plain_port, transport, key, cipher, lose):
        kind = socket.SOCK_STREAM if transport == "tcp" else socket.SOCK_DGRAM
        self.is_stream, self.lose, self.heard, self.ending = transport == "tcp", lose, [], False
        self.bundles = False
        self.plain = socket.create_connection((LOOPBACK, plain_port))
        self.plain.sendall(INITIATE)
        self.plain.recv(len(INITIATE), socket.MSG_WAITALL)
        self.public, self.private = bound(kind), bound(kind)
        with bound(kind) as free:
            port = free.getsockname()[1]
        self.openssl = subprocess.Popen(
            ["openssl", "s_server", "-quiet", "-nocert", "-accept", f"{LOOPBACK}:{port}"]
            + ["-psk", key.hex(), "-cipher", cipher, "-tls1_2" if self.is_stream else "-dtls1_2"],
            stdin=self.plain,
            stdout=self.plain,
            stderr=subprocess.DEVNULL,
        )
        wait_for(lambda: f" 0100007F:{port:04X} " in Path("/proc/net", transport).read_text())
        self.openssl_address = (LOOPBACK, port)
        if self.is_stream:
            self.public.listen()
        self.thread = threading.Thread(target=self.serve)
        self.thread.start()

    def readable(self, *ends):
        while not self.ending:
            if ready := select.select(ends, [], [], 0.05)[0]:
                return ready[0]
        raise ConnectionAbortedError

    def has_more(self):
        return select.select([self.private], [], [], 0.2)[0]

    def open_session(self):
        self.readable(self.public)
        if self.is_stream:
            client = self.public.accept()[0]
            request = client.recv(len(INITIATE), socket.MSG_WAITALL)
        else:
            # The session moves to another port, as with the Emerson gateway.
            request, sender = self.public.recvfrom(100)
            client = bound(socket.SOCK_DGRAM)
            client.connect(sender)
        self.heard.append(request)
        client.send(b"\x02\x01" + request[2:])
        return client

    def serve(self):
        try:
            with self.open_session() as client:
                self.private.connect(self.openssl_address)
                while data := (source := self.readable(client, self.private)).recv(65535):
                    if source is client:
                        self.heard.append(data)
                    while source is not client and self.bundles and self.has_more():
                        data += source.recv(65535)
                    if source is not client or len(self.heard) not in self.lose:
                        (self.private if source is client else client).sendall(data)
        except ConnectionError:
            pass

    def stop(self):
        self.ending = True
        self.thread.join()
        self.openssl.kill()
        self.openssl.wait()
        for end in (self.plain, self.public, self.private):
            end.close()


@pytest.fixture
def key_file(tmp_path):
    path = tmp_path / "plant.key"
    path.write_text(KEY.hex() + "\n")
    return path


@pytest.fixture
def secured(project, plant, key_file):
    started = []

    def start(transport, key=KEY, cipher="PSK-AES128-GCM-SHA256", lose=()):
        simulator = plant(settings=[f"transport={transport}", f"key_file={key_file}"])
        started.append(SecureServer(int(simulator.get("C", "port")), transport, key, cipher, lose))
        project.run("set", "C", f"port={started[-1].public.getsockname()[1]}", "identity=Bench 7")
        return simulator, started[-1]

    yield start
    for server in started:
        server.stop()


@pytest.mark.parametrize(
    "transport, key, cipher",
    [
        ("tcp", KEY, "PSK-AES128-GCM-SHA256"),
        ("tcp", LONG_KEY, "PSK-AES128-CBC-SHA256"),
        ("tcp", KEY, "PSK-AES128-CCM"),
        ("udp", LONG_KEY, "PSK-AES128-GCM-SHA256"),
    ],
    ids=["gcm", "cbc-long-key", "ccm", "dtls"],
)
def test_a_range_is_written_and_the_key_stays_in_its_file(
    project, secured, key_file, transport, key, cipher
):
    key_file.write_text(key.hex(" ").upper())
    simulator, server = secured(transport, key, cipher)
    log = project.run("set", "PT", "upper_range=16", "--online", "--yes", "--log").stderr
    assert simulator.get("PT", "upper_range") == "16" and "Write range" in log

    requests = [bytes.fromhex(e["hex"]) for e in simulator.trace() if e["kind"] == "request"]
    wire = b"".join(server.heard[1:])
    assert {request[0] for request in requests} == {2} and server.heard[0] == INITIATE
    assert b"Bench 7" in wire and not any(request in wire for request in requests)

    shown = log + project.run("audit").stdout + project.run("get", "C").stdout
    kept = b"".join(path.read_bytes() for path in project.path.parent.glob("plant.fieldloom*"))
    assert str(key_file).encode() in kept
    for form in (key, key.hex().encode(), key.hex(" ").encode()):
        assert form.lower() not in (kept + shown.encode() + wire).lower()


def test_dtls_survives_lost_datagrams(project, secured):
    _, server = secured("udp", lose=(2, 9))
    project.run("set", "C", "timeout=300")
    assert project.get("PT", "--online")["pv"] == 2.5
    assert (server.heard[1][0], server.heard[8][0]) == (22, 23), "a handshake and a data record"


def test_dtls_takes_several_records_from_one_datagram(project, secured):
    simulator, server = secured("udp")
    simulator.set("C", split=2)
    server.bundles = True
    assert [device["tag"] for device in project.json("scan", "C")["devices"]] == ["PT"]
    assert [request.command for request in simulator.requests()] == [0, 13]


@pytest.mark.parametrize(
    "transport, server",
    [
        ("tcp", {"key": b"another key"}),
        ("udp", {"key": b"another key"}),
        ("tcp", {"cipher": "PSK-NULL-SHA256:@SECLEVEL=0"}),
    ],
)
def test_a_failed_handshake_sends_nothing_more(project, secured, transport, server):
    simulator, relay = secured(transport, **server)
    assert "No secure session" in project.run("scan", "C", status=3).stderr
    assert simulator.requests() == []
    assert {data[0] for data in relay.heard[1:]} <= {20, 21, 22}, "only TLS records"


@pytest.mark.parametrize("transport", ["tcp", "udp"])
@pytest.mark.parametrize("status, cause", [(14, "only HART-IP version 1"), (9, "not set up")])
def test_clear_text_is_used_only_when_asked_for(project, plant, key_file, transport, status, cause):
    simulator = plant(
        "server", {"refuse": status}, [f"transport={transport}", f"key_file={key_file}"]
    )
    assert cause in project.run("scan", "C", status=3).stderr
    assert [e["hex"][:6] for e in simulator.trace() if e["kind"] == "request"] == ["020000"]
    simulator.set("C", refuse=0)
    project.run("set", "C", "key_file=")
    assert len(project.json("scan", "C")["devices"]) == 1


def test_a_bad_key_file_stops_everything_and_is_not_quoted(project, plant, key_file):
    simulator = plant(settings=[f"key_file={key_file}"])
    for text in ("", "abc", "secret", "ab" * 257, "ab" + " " * 5000):
        key_file.write_text(text)
        message = project.run("scan", "C", status=2).stderr
        assert "in hex" in message and "secret" not in message
    key_file.unlink()
    assert "cannot be read" in project.run("scan", "C", status=3).stderr
    os.mkfifo(key_file)
    assert "must be a file" in project.run("scan", "C", status=2).stderr
    assert KEY.hex() not in project.run("set", "C", f"key_file={KEY.hex()}", status=2).stderr
    assert simulator.trace() == []
