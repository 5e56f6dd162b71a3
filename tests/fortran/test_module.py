"""The module `soilpress`, in a project that depends on it by a git address, against the same calls from Python."""

import math
import re
import shutil
import subprocess
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import pytest

from soilpress import imsl, legacy
from soilpress.legacy._brown.parts import surface_fields

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs/fortran.md").read_text(encoding="utf-8")
SHOWN = re.findall(r"^```fortran\n(.*?^program (\w+).*?)^```\n\n```text\n(.*?)^```", GUIDE, re.DOTALL | re.MULTILINE)
HAY = legacy.Deck.read(ROOT / "legacy_listings/brown-1966/d_hay.dat")
STRIP = ROOT / "legacy_listings/khafagy-1979/strip.dat"
# Another level of optimisation may reorder the sums of `matmul`, and the systems' condition numbers are under 1e4.
ROUNDING = 1e-11

pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(not shutil.which("fpm"), reason="`make test-long` and `make test-flang` install fpm"),
    pytest.mark.filterwarnings("ignore:.*as in 1984"),
]


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def publish(library):
    """Make a repository of the working tree's Fortran package."""
    for folder in ("fortran", "examples"):
        shutil.copytree(ROOT / folder, library / folder)
    shutil.copy(ROOT / "fpm.toml", library)
    run("git", "init", folder=library)
    run("git", "add", ".", folder=library)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "all", folder=library)


def write_inputs(project):
    pit = HAY.pit
    counts = [len(part) for part in (HAY.nodes, HAY.elements, HAY.supports, HAY.lifts, pit.elements, pit.nodes)]
    lifts = [astuple(replace(lift, surface=surface_fields(lift))) for lift in HAY.lifts]
    mesh = HAY.nodes.tolist(), HAY.elements.tolist(), HAY.modulus.tolist(), [astuple(each) for each in HAY.supports]
    lines = counts, (*mesh, lifts, HAY.renew_from), astuple(pit)
    (project / "hay.txt").write_text("".join(re.sub(r"[][(),]", " ", str(line)) + "\n" for line in lines))
    first, second = legacy.hatem(STRIP).solves
    np.savetxt(project / "strip.txt", [*first.rows.T.ravel(), *second.rows[[7, 9]].T.ravel()])


@pytest.fixture(scope="module", params=["debug", "release"])
def printed(request, tmp_path_factory):
    """What each program prints, by its name. fpm's debug profile checks bounds, and reports on standard error."""
    library, project = tmp_path_factory.mktemp("library"), tmp_path_factory.mktemp("project")
    publish(library)
    (manifest,) = re.findall(r"^```toml\n(.*?)^```", GUIDE, re.DOTALL | re.MULTILINE)
    (project / "fpm.toml").write_text(manifest.replace("URL", library.as_uri()))
    sources = [*ROOT.glob("examples/*.f90"), ROOT / "tests/fortran/calls.f90"]
    programs = {file.stem: file.read_text() for file in sources} | {name: source for source, name, _ in SHOWN}
    (project / "app").mkdir()
    for name, source in programs.items():
        (project / f"app/{name}.f90").write_text(source)
    write_inputs(project)
    run("fpm", "build", "--profile", request.param, folder=project)

    printed = {}
    for name in programs:
        (executable,) = project.glob(f"build/*/app/{'mine' if name == 'main' else name}")
        done = run(executable, folder=project)
        assert done.stderr == ""
        printed[name] = done.stdout
    return printed


def numbers(text):
    return np.array(re.findall(r"-?\d+(?:\.\d+)?(?:E[-+]\d+)?", text), float)


def test_the_programs(printed):
    """One test holds them all, so that each build is made by one process."""
    assert len(SHOWN) == GUIDE.count("```fortran")
    assert [printed[name] for _, name, _ in SHOWN] == [output for *_, output in SHOWN]
    check_thesis_pipe(printed["thesis_pipe"])
    check_column_in_lifts(printed["column_in_lifts"])
    calls = dict(line.split(":", 1) for line in printed["calls"].splitlines())
    check_answers(calls)
    check_diagnostics(calls)


def test_the_examples_run_in_a_clone(tmp_path):
    """fpm applies the manifest's rule for modules' names only to the package that it is run in."""
    publish(tmp_path)
    run("fpm", "build", folder=tmp_path)  # first, since its progress goes to standard output
    check_thesis_pipe(run("fpm", "run", "--example", "thesis_pipe", folder=tmp_path).stdout)


def check_thesis_pipe(text):
    pipe = legacy.pipe(3, 15, 30, 1800, 1.5e6, 0.3)
    warning, displacement, _, *table = text.splitlines()
    assert f"{pipe.failed_integrals} integrals failed" in warning
    assert numbers(displacement) == round(pipe.displacement, 6)
    expected = np.column_stack([pipe.position, pipe.outer_normal, pipe.outer_tangential]).round(1)
    assert [numbers(row).tolist() for row in table] == expected.tolist()


def check_column_in_lifts(text):
    node = np.arange(1, 25).reshape(6, 4)
    nodes = [(10 * across, 10 * up) for up, across in np.ndindex(6, 4)]
    elements = [corners for a in node[:-1, :-1].ravel() for corners in [(a, a + 1, a + 5), (a, a + 5, a + 4)]]
    supports = [legacy.Support(n) for n in node[0]] + [legacy.Support(n, 1) for n in node[1:, [0, -1]].ravel()]
    lifts = [legacy.Lift(6 * k, 4 + 2 * k, 0.4, 130, [node[k, [0, -1]]], 10 * k, 1e-9) for k in range(1, 6)]
    solves = legacy.psit(legacy.Deck(nodes, elements, 1.5e6, supports, lifts)).solves
    expected = [[solve.lift, solve.cycles, *solve.total_stress[0, :2].round(4)] for solve in solves]
    assert [numbers(row).tolist() for row in text.splitlines()[2:]] == expected
    assert expected[-1][3] == round(-130 * (50 - 10 / 3), 4)  # the weight above its centroid


def check_answers(calls):
    bodies = {
        "pipe": legacy.pipe(2, 9, 25, 19, 3e4, 0.25, segments=8, k0=0.7, kernel="corrected"),
        "cirfdn": legacy.cirfdn(1, 3, 10, 120, 3e4, 1.5e6, 0.3),
        "trifdn": legacy.trifdn(1.5, 4, 12, 100, 200, 3e4, 0.2, segments=6),
        "flafdn": legacy.flafdn(1.5, 4, 12, 200, 3e4, 0.2, segments=6),
    }
    for name, body in bodies.items():
        displacement, *columns = numbers(calls[name])
        expected = np.concatenate(list(body.columns().values()))
        assert displacement == pytest.approx(body.displacement, rel=ROUNDING)
        assert columns == pytest.approx(expected, rel=0, abs=ROUNDING * np.abs(expected).max())

    hay = legacy.psit(replace(HAY, results_interval=100), intermediate=True)
    first, second = legacy.hatem(STRIP).solves
    same_bits = {
        "psit": hay.total_stress.ravel(),
        "cycles": [solve.cycles for solve in hay.solves],
        "iterate": hay.solves[4].intermediate[1].displacement[59],
        "hatem": [*first.x, *second.x, *first.x],
        "dblin": imsl.dblin(lambda x, y: math.sqrt(x + y), 0, 1, 0, lambda x: x, 1e-8),
        "no stresses": [],
    }
    for name, expected in same_bits.items():
        assert numbers(calls[name]).tolist() == list(expected), name
    assert numbers(calls["gauss"]) == pytest.approx([1, 2, 1, 0, 1, 2], abs=ROUNDING)
    assert numbers(calls["nested"]) == pytest.approx(2 * 4 / 15 * (2**1.5 - 1) * (2**2.5 - 1), abs=3e-8)


def check_diagnostics(calls):
    starts = {
        "nan radius": "1 radius must be between 1e-30 and 1000000, not nan",
        "above ground": "1 depth must exceed 2,",
        "segments": "1 segments must be between 2 and 1000, not -2.147483647e+09",
        "kernel": "1 kernel must be",
        "cycle limit": "0 PSIT, lift 1 (unit load): the cycle limit of 10 was reached",
        "empty deck": "1 nodes must be given",
        "unknown node": "1 element 7: there is no node 999",
        "rows of nodes": "1 nodes must have a column of x and y",
        "unsupported": "1 lift 1: the structure is unsupported",
        "nan density": "1 lift 2: density must be between",
        "empty pit": "1 a pit that is dug needs at least one element",
        "blank rows": "0 problem 2 has blank spare rows",
        "square rows": "1 problem 2: rows must have one more column",
        "tolerance": "2 the matrix is singular: its rank is 1 of 2, to 0.1",
        "short side": "1 b must have 2 rows",
        "oblong": "1 a must be a square matrix",
        "nan entry": "1 a must be finite",
        "pole": "4 the integral failed (ier 132",
        "aerr": "1 aerr must be positive",
    }
    assert {name: calls[name].strip()[: len(start)] for name, start in starts.items()} == starts
