"""Work in several threads leaves the process as it was. Each script needs a fresh process, with nothing yet loaded."""

import subprocess
import sys
from pathlib import Path

import pytest

WORKBOOK = Path(__file__).parent / "inverse" / "views" / "mac_dates.xlsx"
SCRIPT = """
import sys, warnings
from concurrent.futures import ThreadPoolExecutor
from soilpress import AccuracyWarning, cli, inverse, legacy

def read(length_unit):
    return inverse.read_readings(sys.argv[1], "deflection", length_unit).values.max()

def command(_):
    return cli.main(["readings", sys.argv[1]])

shown = []
warnings.showwarning = lambda message, *_: shown.append(message)
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(4) as pool:
    found = list(pool.map({work}, ["ft"] * 16))
assert found == [{work}("ft")] * 16, found
legacy.pipe(radius=3, depth=15, rock_depth=30, density=1800, modulus=1.5e6, poisson=0.3)  # some integrals fail
assert [type(each) for each in shown] == [AccuracyWarning], shown
"""


@pytest.mark.parametrize("work", ["read", "command"])
def test_workbooks_read_in_threads_agree_and_silence_no_later_warning(work):
    pytest.importorskip("openpyxl")
    script = SCRIPT.format(work=work)
    done = subprocess.run([sys.executable, "-c", script, WORKBOOK], capture_output=True, text=True, timeout=200)
    assert (done.returncode, done.stderr) == (0, "")
