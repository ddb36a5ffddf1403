"""Runs the benchmarks, each in a process of its own so that its peak memory is its own.

python -m benchmarks [AREA ...]
"""

import json
import os
import platform
import resource
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Row

FOLDER = Path(__file__).parent
NOT_AREAS = {"__init__", "__main__", "harness"}


def measure(area: str, output: str) -> None:
    rows = import_module(f"benchmarks.{area}").run()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    Path(output).write_text(json.dumps([rows, megabytes]))


def report(areas: list[str]) -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Task | Seconds | Against | Seconds | Ratio | Note |\n|---|--:|---|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        kernels = {"NUMBA_CACHE_DIR": str(FOLDER.parent / ".numba_cache")}
        environment = kernels | os.environ | {"ALM_HOME": folder}
        for area in areas:
            output = Path(folder, f"{area}.json")
            command = [sys.executable, "-m", "benchmarks", "--measure", area, str(output)]
            subprocess.run(command, env=environment, stdout=sys.stderr, check=True)
            rows, megabytes = json.loads(output.read_text())
            print(f"| **{area}** | | | | | peak {megabytes:,.0f} MB, peers included |")
            for task, seconds, against, theirs, note in (Row(*row) for row in rows):
                comparison = f"{theirs:.3g} | {theirs / seconds:,.1f}" if theirs else " | "
                print(f"| {task} | {seconds:.3g} | {against} | {comparison} | {note} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(*sys.argv[2:])
    else:
        report(sys.argv[1:] or sorted({path.stem for path in FOLDER.glob("*.py")} - NOT_AREAS))
