import subprocess
import sys
from importlib.util import find_spec


def test_the_sweep_gives_the_same_bits_everywhere(root):
    run = subprocess.run(
        [sys.executable, root / "examples/parameter_sweep.py"], capture_output=True, text=True, timeout=200
    )
    assert run.returncode == 0, run.stderr
    results = dict(line.split(maxsplit=1) for line in run.stdout.splitlines())
    assert list(results) == ["serial", "threads", "processes", *["dask"] * bool(find_spec("distributed"))]
    assert len(set(results.values())) == 1
    assert "0.016309" in results["serial"]
