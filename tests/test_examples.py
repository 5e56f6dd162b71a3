import re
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


def test_andersens_wall_agrees_with_1950_within_its_bands(root, tmp_path):
    command = [sys.executable, root / "examples/andersen_wall.py"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=200, cwd=tmp_path)
    rows = [list(map(float, row)) for row in re.findall(r"\( *(\S+) to +(\S+)\); 1950: (\S+)", run.stdout)]
    assert len(rows) == 10, run.stderr
    assert all(low < line < high for low, high, line in rows)
    assert (tmp_path / "andersen_wall.png").exists()


def test_the_hay_study_prints_what_the_manual_says(root, tmp_path):
    command = [sys.executable, root / "examples/hay_study.py"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=200, cwd=tmp_path)
    crowns = [float(line[30:36]) for line in run.stdout.splitlines()[1:]]
    assert crowns == [39.7, 0, -1, 39.7, 0, 6.8, 12.6, -2.3], run.stderr
