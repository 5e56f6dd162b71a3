import dataclasses
import json
import math
import pickle
import signal
import threading

import numpy as np
import pytest

from soilpress import AccuracyWarning, InputError, published
from soilpress.legacy.thesis_cases import CASES

pytestmark = pytest.mark.filterwarnings("ignore:.*as in 1984")
every_program = pytest.mark.parametrize("program", CASES)


def solve(program, **changes):
    return CASES[program].solver(**CASES[program].inputs | changes)


def test_failed_integrals_make_the_jagged_rows_and_warn():
    with pytest.warns(AccuracyWarning, match='10 integrals failed.*"quadpack"') as caught:
        result = solve("PIPE", segments=40)
    assert caught[0].filename == __file__
    assert result.failed_integrals == 10
    assert result.position[8:11].tolist() == [76.5, 85.5, 94.5]
    assert result.resultant_tangential[8:11].round(1).tolist() == [-1706.2, -4317.6, -1902.6]


@pytest.mark.parametrize("run", published.rows("runs"), ids=lambda run: run["table"])
@pytest.mark.long
def test_quadpack_stays_near_the_tables(run):
    result = solve(run["program"], segments=int(run["segments"]), quadrature="quadpack")
    assert result.failed_integrals == 0
    assert result.displacement == pytest.approx(float(run["displacement"]), rel=9e-4)
    if run["table"] == "4.2":  # smooth, as by a separate port on QUADPACK, to the tolerance's few parts in 1e4
        assert result.resultant_tangential[8:11] == pytest.approx([-2390.3, -2515.3, -2599.8], rel=3e-4)
        return
    table = published.load(run["table"], corrected=True)
    del table["segment"]
    differences = [getattr(result, name) - column for name, column in table.items()]
    assert np.abs(differences).max() <= 0.019 * np.abs(list(table.values())).max()


@pytest.mark.parametrize(
    ("program", "exact", "order"),
    [("PIPE", -0.0164715, 2), ("CIRFDN", 0.0166045, 1), ("TRIFDN", 0.0165326, 1), ("FLAFDN", 0.0162065, 1)],
)
@pytest.mark.long
def test_corrected_kernel_converges_to_the_closed_form_solution(program, exact, order):
    coarse, fine = (solve(program, segments=n, kernel="corrected", quadrature="quadpack") for n in (8, 16))
    step = fine.displacement - coarse.displacement
    assert fine.displacement + step / (2**order - 1) == pytest.approx(exact, abs=abs(step) / 4)


def test_final_stress_on_a_weightless_pipe_has_no_resultant():
    result = solve("PIPE", k0=0.3, kernel="corrected", quadrature="quadpack", segments=12)
    angle, arc, buoyancy = np.radians(result.position), 2 * math.pi * 3 / 12, math.pi * 9 * 1800

    def uplift(face):
        normal, tangential = getattr(result, f"{face}_normal"), getattr(result, f"{face}_tangential")
        return 2 * arc * np.sum(tangential * np.sin(angle) - normal * np.cos(angle))

    assert uplift("original") == pytest.approx(buoyancy)
    assert abs(uplift("final")) < 0.03 * buoyancy  # (pi/12)**2/3, from chords standing in for arcs
    assert result.original_normal[0] == pytest.approx(1800 * (15 - 3 * math.cos(angle[0])) * 0.95311, rel=1e-5)


def test_random_footings_carry_their_load_in_proportion():
    for breadth, cover, load, poisson in np.random.default_rng(0).uniform(0.2, [3, 5, 9, 0.5], (10, 4)):
        inputs = {"breadth": breadth, "depth": cover, "poisson": poisson, "segments": 6}
        result, unit = solve("FLAFDN", **inputs, load=load, modulus=7), solve("FLAFDN", **inputs, load=1, modulus=1)
        assert result.resultant_normal.mean() * 2 * breadth == pytest.approx(load)
        assert result.displacement == pytest.approx(unit.displacement * load / 7)


@every_program
@pytest.mark.filterwarnings("ignore:.*any uniform pressure")
@pytest.mark.parametrize(("limit", "nearby"), [(0, 1e-4), (0.5, 0.4999)])
@pytest.mark.long
def test_both_limits_of_poissons_ratio_work(program, limit, nearby):
    at, near = (
        solve(program, poisson=v, segments=4, quadrature="quadpack", kernel="corrected") for v in (limit, nearby)
    )
    assert at.displacement == pytest.approx(near.displacement, rel=1e-3)
    assert np.isfinite(list(solve(program, poisson=limit).columns().values())).all()


def test_incompressible_soil_in_the_pipe_warns():
    with pytest.warns(AccuracyWarning, match="any uniform pressure"):
        solve("PIPE", poisson=0.5)


@every_program
def test_threads_give_the_same_bits(program):
    assert solve(program, workers=3).to_dict() == solve(program).to_dict()


def test_results_are_frozen_picklable_and_readable():
    result = solve("TRIFDN")
    assert pickle.loads(pickle.dumps(result)).to_dict() == json.loads(json.dumps(result.to_dict()))
    assert "displacement=0.0165986" in repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.displacement = 0
    with pytest.raises(ValueError, match="read-only"):
        result.lower_normal[0] = 0


@every_program
@pytest.mark.parametrize("value", [math.nan, math.inf, 10**400, "3", None, True, [1, 2]], ids=lambda v: str(v)[:9])
def test_every_argument_must_be_a_finite_number(program, value):
    for name in [*CASES[program].inputs, "segments", "workers"]:
        with pytest.raises(InputError, match=f"^{name} must"):
            solve(program, **{name: value})


@pytest.mark.parametrize(
    ("program", "name", "values"),
    [
        ("PIPE", "radius", [0, -1, 1e-7]),
        ("PIPE", "depth", [3, 2]),
        ("PIPE", "rock_depth", [18, 16]),
        ("PIPE", "segments", [0, 2, 22, 20.5, 1004, 10**9]),
        ("PIPE", "poisson", [-0.1, 0.51]),
        ("PIPE", "modulus", [0, -1, 1e-320]),
        ("PIPE", "density", [-1]),
        ("PIPE", "k0", [-1]),
        ("PIPE", "quadrature", ["gauss"]),
        ("PIPE", "kernel", ["right"]),
        ("PIPE", "workers", [0, -2]),
        ("CIRFDN", "depth", [0.5]),
        ("CIRFDN", "angle", [0, 181]),
        ("TRIFDN", "depth", [0.5]),
        ("TRIFDN", "angle", [0, 180]),
        ("FLAFDN", "segments", [7]),
        ("FLAFDN", "depth", [0]),
        ("FLAFDN", "rock_depth", [3]),
    ],
)
def test_impossible_input_is_named(program, name, values):
    for value in values:
        with pytest.raises(InputError, match=f"^{name} "):
            solve(program, **{name: value})


def test_the_fortran_writes_a_number_as_python_does():
    rng = np.random.default_rng(0)
    for value in [*10 ** rng.uniform(-300, 30, 200), *rng.uniform(0, 1e3, 50).round(3), 1e-5, 1e-4, 0.99999999999996]:
        shown = f"{-value:.12g}" if not 1e9 <= value < 1e12 else f"{-value:.11e}"
        with pytest.raises(InputError) as caught:
            solve("PIPE", poisson=-value)
        written = str(caught.value).split()[-1]
        assert float(written) == pytest.approx(-value, rel=6e-12, abs=0)  # half of the twelfth digit, and rounding
        assert written.partition("e")[2] == shown.partition("e")[2]


@pytest.mark.parametrize("options", [{}, {"workers": 2}, {"quadrature": "quadpack"}])
def test_ctrl_c_stops_a_long_run(options):
    threads = threading.active_count()
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        solve("PIPE", segments=1000, **options)
    timer.join()
    assert threading.active_count() == threads
