"""Drives the installed programs as a user would. Shared by the tests and the benchmark."""

import json
import os
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILD = Path(os.environ.get("FIELDLOOM_BUILD", "build/checked")).resolve()
BIN = BUILD / "stage/bin"
TIMEOUT_S = 120
READ_COMMANDS = {0, 1, 2, 3, 7, 8, 9, 11, 12, 13, 14, 15, 16, 20, 21, 48, 50, 76, 105}


@dataclass
class Request:
    """A request that the simulator heard, taken apart without the product's decoder."""

    preambles: int
    address: str
    command: int
    data: bytes

    @staticmethod
    def parse(wire: bytes) -> "Request":
        frame = wire.lstrip(b"\xff")
        end = 6 if frame[0] & 0x80 else 2
        return Request(len(wire) - len(frame), frame[1:end].hex(), frame[end], frame[end + 2 : -1])


class Simulator:
    def __init__(self, folder: Path, plant: str, env: dict[str, str]):
        (folder / "test.plant").write_text(plant)
        self.trace_path = folder / "trace"
        self.seen = 0
        self.process = subprocess.Popen(
            [
                BIN / "fieldloom-sim",
                "--until-eof",
                "--trace",
                self.trace_path,
                folder / "test.plant",
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=env,
        )
        self.channels: list[dict[str, Any]] = self.read()["channels"]

    def read(self) -> Any:
        assert self.process.stdout
        return json.loads(self.process.stdout.readline())

    def tell(self, *words: str) -> Any:
        assert self.process.stdin
        print(shlex.join(words), file=self.process.stdin, flush=True)
        answer = self.read()
        assert "error" not in answer, answer
        return answer

    def set(self, name: str, **settings: object) -> None:
        self.tell("set", name, *(f"{key}={value}" for key, value in settings.items()))

    def get(self, name: str, key: str) -> str:
        return str(self.tell("show", name)[key])

    def trace(self) -> list[dict[str, Any]]:
        """The traffic since the last call."""
        lines = self.trace_path.read_text().split("\n")[self.seen : -1]
        self.seen += len(lines)
        return [json.loads(line) for line in lines]

    def requests(self) -> list[Request]:
        """The HART requests since the last call, on loops and servers alike."""
        wires = [bytes.fromhex(line["hex"]) for line in self.trace() if line["kind"] == "request"]
        return [Request.parse(w if w[0] == 0xFF else w[8:]) for w in wires if w[2] in (3, 0xFF)]

    def writes(self) -> list[Request]:
        return [request for request in self.requests() if request.command not in READ_COMMANDS]

    def stop(self) -> None:
        self.process.communicate(timeout=TIMEOUT_S)


class Project:
    def __init__(self, path: Path, env: dict[str, str]):
        self.path = path
        self.env = env

    def command(self, verb: str, *words: object) -> list[str]:
        return [str(BIN / "fieldloom-cli"), verb, str(self.path), *map(str, words)]

    def run(self, verb: str, *words: object, status: int = 0) -> subprocess.CompletedProcess[str]:
        return run(self.command(verb, *words), self.env, status)

    def json(self, verb: str, *words: object, status: int = 0) -> Any:
        return json.loads(self.run(verb, *words, "--json", status=status).stdout)

    def get(self, tag: str, *words: str) -> dict[str, Any]:
        values = self.json("get", tag, *words)["values"]
        return {name: entry["value"] for name, entry in values.items()}

    def events(self, item: str) -> list[tuple[str, Any, Any]]:
        events = self.json("audit")["events"]
        return [(e["action"], e["old"], e["new"]) for e in events if e["item"] == item]

    def add_channels(self, simulator: Simulator, *settings: str) -> None:
        for channel in simulator.channels:
            self.run("add", channel["type"], channel["name"], *channel["settings"], *settings)


def run(
    command: list[str], env: dict[str, str], status: int = 0
) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        env=env,
        timeout=TIMEOUT_S,
    )
    assert done.returncode == status, f"{command} gave {done.returncode}:\n{done.stderr}"
    return done
