"""Real devices' recordings, replayed to real workers; and our traffic, read by tshark."""

import subprocess

import pytest


def adopt(project, simulate, plant, *settings):
    project.add_channels(simulate(plant), *settings)
    (device,) = project.json("scan", "C", "--addresses", "0-1", "--adopt")["devices"]
    assert (device["address"], device["type"]) == (0, "hart-generic")
    return device["node"]


def replay(recording, on="loop", channel="", ignores=""):
    return f"[{on} C]\n{channel}\n[device D]\non=C\nreplay={recording}\nignores={ignores}"


@pytest.mark.parametrize("ignores", ["", "2 3 14 16 48 50"])
def test_the_smar_ld301(project, simulate, corpus, ignores):
    recording = corpus / "serial/smar-ld301-hart5.json"
    tag = adopt(project, simulate, replay(recording, ignores=ignores), "retries=0")
    identity = {"manufacturer": "Smar", "device_type": "LD301", "unique_id": "3e0105f04d"}
    assert tag == "TAG" and identity.items() <= project.get(tag).items()

    recorded = {
        "descriptor": "16 CHARACTERES",
        "message": "32 CHARACTERES",
        "date": None,
        "upper_range": 1690,
        "lower_range": 190,
        "pv_unit": "mmH2O@68°F",
        "hart_revision": 5,
    }
    assert (recorded | {"pv": 0, "loop_current": None}).items() <= project.get(
        tag, "--online"
    ).items()
    project.run("upload")
    assert recorded.items() <= project.get(tag).items()
    assert "long_tag" not in project.get(tag)


def test_our_write_is_the_one_that_the_ld301_accepted(project, simulate, corpus):
    """The replay accepts a write only if it is the recorded one, byte for byte."""
    tag = adopt(project, simulate, replay(corpus / "serial/smar-ld301-hart5.json"))
    project.run("set", tag, "tag=LT100", "descriptor=MEDIDOR DE NIVEL", "date=1981-03-08")
    project.run("download", tag)
    assert project.events("tag")[-1] == ("write", "TAG", "LT100")
    project.run("run", tag, "loop_test", "current=12", "duration=0.1", "--yes")


def test_the_smar_tt301(project, simulate, corpus):
    tag = adopt(project, simulate, replay(corpus / "serial/smar-tt301-hart7.json"))
    values = project.json("get", tag, "--online")["values"]
    assert {
        "device_type": "TT301",
        "unique_id": "3e02010c3a",
        "long_tag": "LONG TAG",
        "descriptor": "16 CHARACTERS",
        "date": "2013-04-15",
        "upper_range": 850,
        "lower_range": -200,
        "min_span": 10,
        "write_protect": "on",
        "config_counter": 50,
        "pv": 78.61264,
        "sv": 26.955688,
    }.items() <= {name: entry["value"] for name, entry in values.items()}.items()
    assert values["pv"]["unit"] == values["upper_range"]["unit"] == "°C"


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_the_emerson_gateway(project, simulate, corpus, transport):
    quirks = "switch_port=1\ninactivity_ms=60000\nrepeat=1"
    plant = replay(corpus / "hartip/gateway-udp-tcp.json", "server", quirks)
    tag = adopt(project, simulate, plant, f"transport={transport}", "timeout=500", "retries=1")
    assert tag == "wihartgw"
    assert {
        "manufacturer": "Rosemount",
        "unique_id": "264e0000d2",
        "tag": "@@@@@@@@",
        "loop_current": None,
        "tv": 32.5,
        "qv": 32,
    }.items() <= project.get(tag, "--online").items()
    # Device status D0 includes "malfunction".
    assert project.json("status", tag)["health"] == "failure"


def test_the_fieldcomm_reference_device(project, simulate, corpus):
    plant = replay(corpus / "hartip/reference-tcp-configure.json", "server")
    tag = adopt(project, simulate, plant, "timeout=500", "retries=0")
    values = project.json("get", tag, "upper_range", "damping", "pv", "--online")["values"]
    assert values["upper_range"] == {"value": 24000, "unit": "kg/h"}
    assert values["damping"]["value"] is None
    assert values["pv"] == {"value": -40.276005, "unit": "kg/h"}
    project.run("set", tag, "upper_range=20000", "lower_range=500", "--online", "--yes")
    assert project.events("lower_range")[-1] == ("write", 0, 500)


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_tshark_reads_our_traffic_as_we_do(project, plant, tmp_path, transport):
    simulator = plant(
        settings=[f"transport={transport}"], variables=4, sv=-7.25, device_id=0xABCDEF
    )
    message = "THIRTY-TWO CHARACTERS, NO LESS!?"
    project.run("upload")
    project.run("set", "PT", "tag=FT-7/B", "descriptor=A & B", f"message={message}")
    project.run("set", "PT", "date=2031-12-24", "long_tag=Pump 4 outlet", "upper_range=12.75")
    project.run("download", "--yes")
    ours = project.get("PT", "--online")

    trace = simulator.trace()
    dump = "".join(
        f"{'O' if line['kind'] == 'request' else 'I'}\n0 {bytes.fromhex(line['hex']).hex(' ')}\n"
        for line in trace
    )
    wrap = ["text2pcap", "-q", "-D", "-T" if transport == "tcp" else "-u", "5094,40000"]
    subprocess.run([*wrap, "-", tmp_path / "c"], input=dump.encode(), check=True)

    def tshark(shown, field):
        command = ["tshark", "-n", "-r", tmp_path / "c", "-Y", shown, "-T", "fields", "-e", field]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        return [line.strip() for line in done.stdout.splitlines()]

    def last(command, field):
        return tshark(f"hart_ip.pt.command == {command}", f"hart_ip.pt.rsp.{field}")[-1]

    assert len(tshark("hart_ip", "frame.number")) == len(trace)
    assert tshark("_ws.malformed or _ws.expert.severity >= warning", "frame.number") == []
    assert last(13, "tag") == last(18, "tag") == ours["tag"] == "FT-7/B"
    assert last(13, "descriptor") == ours["descriptor"] == "A & B"
    assert last(12, "message") == ours["message"] == message
    assert last(20, "tag") == ours["long_tag"] == "Pump 4 outlet"
    assert (last(13, "day"), last(13, "month"), ours["date"]) == ("24", "12", "2031-12-24")
    assert float(last(15, "pv_upper_range_value")) == ours["upper_range"] == 12.75
    assert float(last(3, "pv")) == ours["pv"] == 2.5
    assert float(last(3, "sv")) == ours["sv"] == -7.25
    assert int(last(0, "device_id"), 16) == ours["device_id"] == 0xABCDEF
