"""The solvers hold the BLAS to one thread, and leave the user's own setting as they found it."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.linalg
from threadpoolctl import threadpool_info, threadpool_limits

from soilpress import InputError, fill, inverse, rigid
from soilpress._shared.numerics.blas_threads import one_blas_thread

DEPTH = np.linspace(0, 6, 13)
SOLVERS = {
    "rigid": lambda: rigid.solve(rigid.Soil(3e4, 0.3, 5), [rigid.Body(rigid.strip(2), 10)]),
    "fill": lambda: fill.sweep([fill.Embankment(3, 6, 2, fill.Material(3e4, 0.3, 20))] * 3, workers=2),
    "inverse": lambda: inverse.solve(
        inverse.Wall(6, 1e5, toe="fixed"), inverse.Readings("moment", DEPTH, 5 * DEPTH**2, noise=0.1)
    ),
}


def threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def _users_setting():
    with threadpool_limits(2, user_api="blas"):
        if threads() != {2}:
            pytest.skip("this BLAS has no threads to set")
        yield


@pytest.mark.parametrize("name", SOLVERS)
def test_the_setting_is_restored(name):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: SOLVERS[name](), range(3)))
    assert threads() == {2}


def test_a_solver_factorises_on_one_thread(monkeypatch):
    seen = set()
    dgetrf = scipy.linalg.lapack.dgetrf
    monkeypatch.setattr(scipy.linalg.lapack, "dgetrf", lambda *a, **k: seen.update(threads()) or dgetrf(*a, **k))
    SOLVERS["rigid"]()
    assert seen == {1}


def test_only_the_last_one_out_restores_it_even_after_an_error():
    with one_blas_thread():
        with pytest.raises(InputError):
            rigid.solve(rigid.Soil(3e4, 0.3, 5), [])
        assert threads() == {1}
    assert threads() == {2}
