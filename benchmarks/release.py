"""Time the checkout against a build of the release. Exits 1 if any answers disagree; a missed target is reported."""

import argparse
import json
import math
import os
import subprocess
import sys
from pathlib import Path
from types import TracebackType
from typing import NamedTuple

import numpy as np

from benchmarks.release_jobs import JOBS, RATIOS, ReleaseJob

_SECONDS_A_TURN = 0.25
# The scatter between two runs of one build, within which a job counts as no worse.
_SCATTER = 1.05
_SCATTER_MEBIBYTES = 1


class Comparison(NamedTuple):
    seconds: np.ndarray
    """In the release, and now."""
    agrees: bool


class Worker:
    """A process that holds one job ready, with the soilpress in `site`, or else with the one that is installed."""

    def __init__(self, name: str, site: Path | None) -> None:
        environment = dict(os.environ)
        if site is not None:
            environment["PYTHONPATH"] = str(site)
        self._process = subprocess.Popen(
            [sys.executable, "-m", "benchmarks.release_worker", name],
            cwd=Path(__file__).parents[1],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        first = json.loads(self._reply())
        self.package = Path(first["package"])
        self.answer = np.array(first["answer"])
        self.mebibytes: float = first["mebibytes"]
        self.seconds = math.inf

    def take_turn(self, seconds: float) -> None:
        print(seconds, file=self._process.stdin, flush=True)
        self.seconds = min(self.seconds, float(self._reply()))

    def _reply(self) -> str:
        line = self._process.stdout.readline()
        if not line:
            sys.exit(f"a job failed, with the status {self._process.wait()}")
        return line

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._process.communicate()


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.release", description=__doc__)
    parser.add_argument("site", type=Path, help="the folder in which the release is installed")
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"only these: {', '.join(JOBS)}")
    parser.add_argument("--quick", action="store_true", help="one turn each, to check the answers")
    flags = parser.parse_args()
    if unknown := set(flags.jobs) - set(JOBS):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")

    print(f"{'':12}{'seconds':>20}{'':10}{'peak MiB':>18}")
    print(f"{'job':12}{'release':>10}{'now':>10}{'speed-up':>10}{'release':>9}{'now':>9}{'difference':>12}  target")
    found = {name: _compare(name, flags.site.resolve(), flags.quick) for name in flags.jobs or JOBS}
    for job, beside, most in RATIOS:
        if job in found and beside in found:
            old, new = found[job].seconds / found[beside].seconds
            verdict = f"at most {most:.3g}: {'met' if new <= most else 'MISSED'}"
            print(f"{job} over {beside}: {old:.2f} in the release, and {new:.2f} now; {verdict}")
    return 0 if all(comparison.agrees for comparison in found.values()) else 1


def _compare(name: str, site: Path, quick: bool) -> Comparison:
    """Time a job in both builds, and print its line."""
    job = JOBS[name]
    with Worker(name, site) as old, Worker(name, None) as new:
        if not old.package.is_relative_to(site) or new.package.is_relative_to(site):
            sys.exit(f"only the release must come from {site}, but the builds are {old.package} and {new.package}")
        # The builds take turns, so that a busy spell on the machine does not fall on one alone.
        for _ in range(1 if quick else job.turns):
            old.take_turn(_SECONDS_A_TURN)
            new.take_turn(_SECONDS_A_TURN)
    difference = job.difference(new.answer, old.answer)
    agrees = bool(difference <= job.tolerance)
    times = f"{old.seconds:10.3g}{new.seconds:10.3g}{old.seconds / new.seconds:10.2f}"
    memory = f"{old.mebibytes:9.1f}{new.mebibytes:9.1f}"
    verdict = _verdict(job, old, new) + ("" if agrees else "  DISAGREES")
    print(f"{name:12}{times}{memory}{difference:12.2g}  {verdict}", flush=True)
    return Comparison(np.array([old.seconds, new.seconds]), agrees)


def _verdict(job: ReleaseJob, old: Worker, new: Worker) -> str:
    if job.speed_up is not None:
        met = old.seconds / new.seconds >= job.speed_up
        return f"{job.speed_up:g}x: {'met' if met else 'MISSED'}"
    slower = new.seconds > _SCATTER * old.seconds
    bigger = new.mebibytes > _SCATTER * old.mebibytes + _SCATTER_MEBIBYTES
    return f"no worse: {'MISSED' if slower or bigger else 'met'}"


if __name__ == "__main__":
    sys.exit(main())
