import math
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.linalg import hilbert

from soilpress import AccuracyWarning, InputError
from soilpress.imsl import dblin, leqt1f

both_methods = pytest.mark.parametrize("method", ["dblin", "quadpack"])


@both_methods
@pytest.mark.parametrize(
    ("f", "limits", "exact"),
    [
        (lambda x, y: x * y**2, (0, 2, 0, 3), 18),
        (lambda x, y: x * y**2, (2, 0, 0, 3), -18),
        (lambda x, y: x * y**2, (0, 2, 3, 0), -18),
        (lambda x, y: 1 / 0, (1, 1, 0, 1), 0),
        (lambda x, y: math.exp(x + y), (0, 1, lambda x: -x, lambda x: x), (math.e**2 - 3) / 2),
        (lambda x, y: 1, (-1, 1, 0, lambda x: math.sqrt(1 - x * x)), math.pi / 2),
        (lambda x, y: 1 - math.cos(16 * math.pi * y), (0, 1, 0, 1), 1),  # zero at the first samples
        (lambda x, y: 1 / (1e-4 + (y - 0.3) ** 2), (0, 1, 0, 1), 100 * (math.atan(70) + math.atan(30))),
    ],
)
def test_closed_forms(method, f, limits, exact):
    value, error, ier = dblin(f, *limits, 1e-6, method=method)
    assert ier < 128
    assert error < 1e-5
    assert value == pytest.approx(exact, abs=2e-6)  # the outer and the inner tolerance


def test_random_waves_meet_the_tolerance():
    for a, b, phase in np.random.default_rng(0).uniform(0.5, 9, (30, 3)):
        exact = ((np.exp(1j * a) - 1) * (np.exp(1j * b) - 1) * np.exp(1j * phase) / -(a * b)).real
        value = dblin(lambda x, y, a=a, b=b, c=phase: math.cos(a * x + b * y + c), 0, 1, 0, 1, 1e-7).value
        assert value == pytest.approx(exact, abs=2e-7)


@pytest.mark.parametrize(("f", "exact"), [(lambda x, y: math.sqrt(y), 2 / 3), (lambda x, y: y > 0.3, 0.7)])
def test_singularities_are_handled_and_reported(f, exact):
    value, _, ier = dblin(f, 0, 1, 0, 1, 1e-5)
    assert (value, ier) == (pytest.approx(exact, abs=2e-5), 65)


@both_methods
@pytest.mark.parametrize("f", [lambda x, y: 1 / (y - 1 / math.pi) ** 2, lambda x, y: math.nan])
def test_failure_gives_zero_and_a_warning(method, f):
    with pytest.warns(AccuracyWarning, match="counts as zero"):
        value, _, ier = dblin(f, 0, 1, 0, 1, 1e-6, method=method)
    assert value == 0
    assert ier in (131, 132)


@both_methods
@pytest.mark.parametrize("culprit", ["f", "lower", "upper"])
def test_exceptions_reach_the_caller(method, culprit, capfd):
    def broken(*_):
        raise KeyError("mine")

    arguments = {"f": lambda x, y: 1, "lower": 0, "upper": 1, culprit: broken}
    with pytest.raises(KeyError, match="mine"):
        dblin(a=0, b=1, aerr=1e-6, method=method, **arguments)
    assert capfd.readouterr() == ("", "")


def test_ctrl_c_reaches_the_caller():
    def integrate_for_ever():
        threading.Timer(0.02, os.kill, [os.getpid(), signal.SIGINT]).start()
        while True:
            dblin(math.hypot, 1, 9, 1, 9, 1e-12)

    for _ in range(5):
        with pytest.raises(KeyboardInterrupt):
            integrate_for_ever()


@both_methods
def test_nested_calls_in_threads(method):
    def nested(scale):
        def inner(x, y):
            return dblin(lambda u, v: scale * u, 0, x, 0, y, 1e-8, method).value

        return dblin(inner, 0, 1, 0, 1, 1e-8, method).value

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(nested, [12, 24, 36])) == pytest.approx([1, 2, 3])


@pytest.mark.parametrize(
    "bad", [{"f": 3}, {"a": math.nan}, {"aerr": 0}, {"upper": "1"}, {"lower": lambda x: math.inf}, {"method": "x"}]
)
def test_dblin_names_a_bad_argument(bad):
    with pytest.raises(InputError, match=f"^{next(iter(bad))}"):
        dblin(**{"f": math.hypot, "a": 0, "b": 1, "lower": 0, "upper": 1, "aerr": 1e-4, **bad})


def test_leqt1f_equilibrates_and_leaves_its_arguments_alone():
    rng = np.random.default_rng(1)
    a = np.asfortranarray(rng.normal(size=(8, 8)) * np.logspace(-12, 12, 8)[:, None])
    x = rng.normal(size=(8, 3))
    before = a.copy()
    solution, ier = leqt1f(a, a @ x)
    assert ier == 0
    assert solution == pytest.approx(x, abs=1e-11)
    assert (a == before).all()


@pytest.mark.parametrize(("a", "code"), [([[1, 2], [2, 4]], 129), (hilbert(11), 34)])
def test_leqt1f_reports_doubt(a, code):
    with pytest.warns(AccuracyWarning, match=f"ier {code}"):
        assert leqt1f(a, np.ones(len(a))).ier == code


@pytest.mark.parametrize(("a", "b"), [([[1, 2]], [1]), ([[1]], [1, 2]), ([[math.nan]], [1]), ([[1j]], [1]), ([], [])])
def test_leqt1f_refuses_bad_systems(a, b):
    with pytest.raises(InputError, match=r"^[ab] must"):
        leqt1f(a, b)
