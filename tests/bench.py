"""Speed, as ratios to baselines taken in the same run. docs/performance.md gives the method."""

import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from harness import BUILD, Project, Request, Simulator, run

CHARACTER_S = 11 / 1200
RT1_SECONDARY = 41
RT2 = 8
PLANT = """
[loop C]
timing=1
[device PT]
on=C
[device TT]
on=C
poll_address=3
device_id=2
hart_revision=5
"""


def floor_s(trace: list[dict[str, Any]]) -> float:
    """The wire time with no more than five preambles, plus the pauses that HART demands."""
    characters = RT1_SECONDARY
    for line, following in zip(trace, [*trace[1:], None]):
        characters += 5 + len(bytes.fromhex(line["hex"]).lstrip(b"\xff"))
        if line["kind"] == "request" and (following is None or following["kind"] == "request"):
            characters += RT1_SECONDARY
        elif line["kind"] == "answer" and following is not None:
            characters += RT2
    return characters * CHARACTER_S


def timed(project: Project, verb: str, *words: str) -> float:
    start = time.monotonic()
    project.run(verb, *words)
    return time.monotonic() - start


def requests_in(trace: list[dict[str, Any]]) -> list[Request]:
    return [Request.parse(bytes.fromhex(t["hex"])) for t in trace if t["kind"] == "request"]


def measure(folder: Path) -> list[tuple[str, float, float, str, float]]:
    env = {"HOME": str(folder), "FIELDLOOM_PREFIX": str(BUILD / "stage")}
    simulator = Simulator(folder, PLANT, env)
    project = Project(folder / "bench.fieldloom", env)
    project.run("new")
    project.add_channels(simulator)

    scan_s = timed(project, "scan", "C", "--addresses", "0-15", "--adopt")
    scan = simulator.trace()
    upload_s = timed(project, "upload", "PT")
    upload = simulator.trace()
    asked = [(request.command, request.data) for request in requests_in(upload)]
    project.run("set", "PT", "upper_range=8")
    project.run("download", "PT", "--yes")
    writes = simulator.writes()
    simulator.stop()

    tests = BUILD / "tests"
    lines = run([str(tests / "bench-worker"), str(tests / "bench-empty")], env).stdout.splitlines()
    worker_ms, empty_ms = (
        statistics.median(int(x.split()[i]) for x in lines) / 1000 for i in (0, 1)
    )
    return [
        ("Scan of addresses 0-15", scan_s, floor_s(scan), "s", 1.1),
        ("Upload, HART 7", upload_s, floor_s(upload), "s", 1.1),
        ("Requests in the upload", len(asked), len(set(asked)), "", 1),
        ("Writes for one item", len(writes), 1, "", 1),
        ("Cold worker's first answer", worker_ms, empty_ms, "ms", 3),
    ]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        rows = measure(Path(folder))
    print(f"{'':28}{'measured':>12}{'baseline':>12}{'ratio':>8}{'target':>8}")
    for name, measured, baseline, unit, target in rows:
        ratio = measured / baseline
        figures = f"{measured:9.3g} {unit:2}{baseline:9.3g} {unit:2}{ratio:8.2f}{target:8}"
        print(f"{name:28}{figures}{'' if ratio <= target else '  MISSED'}")
    return int(any(measured / baseline > target for _, measured, baseline, _, target in rows))


if __name__ == "__main__":
    sys.exit(main())
