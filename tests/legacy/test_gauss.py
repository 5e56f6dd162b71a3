import pickle

import numpy as np
import pytest
from scipy import linalg

from soilpress import AccuracyWarning, InputError, SingularMatrixError
from soilpress.legacy import gauss

EPS = np.finfo(float).eps


def with_singular_values(rng, values):
    left, right = (linalg.qr(rng.normal(size=(len(values),) * 2))[0] for _ in range(2))
    return left * values @ right


@pytest.mark.parametrize("condition", [1, 1e4, 1e8, 1e12])
@pytest.mark.parametrize("order", [1, 2, 7, 60])
def test_agrees_with_lapack(order, condition):
    rng = np.random.default_rng(order)
    a, b = with_singular_values(rng, np.geomspace(1, 1 / condition, order)), rng.normal(size=(order, 3))
    result, expected, bound = gauss(a, b), linalg.solve(a, b), 4 * order * EPS
    assert np.abs(a @ result.x - b).max() <= bound * np.abs(result.x).max()
    assert result.x == pytest.approx(expected, abs=bound * condition * np.abs(expected).max())
    sign, logarithm = np.linalg.slogdet(a)
    assert result.log_determinant == pytest.approx(logarithm, abs=bound * (condition + abs(logarithm)))
    assert np.copysign(1, result.determinant) == sign
    assert result.rank == order


def test_wilkinsons_matrix_which_defeats_partial_pivoting():
    a, x = np.eye(70) - np.tri(70, k=-1), np.random.default_rng(0).normal(size=70)
    a[:, -1] = 1
    result = gauss(a, a @ x)
    assert result.x == pytest.approx(x, abs=1e-12)
    assert result.determinant == pytest.approx(2.0**69)


def test_bad_scaling_is_not_singular_unless_the_tolerance_says_so():
    a = np.asfortranarray([[1e-30, 2e-30], [3e20, 1e20]])
    assert gauss(a, a @ [1, 2]).x == pytest.approx([1, 2])
    with pytest.raises(SingularMatrixError):
        gauss(a, [1, 2], tolerance=1e-4)
    assert a[0, 0] == 1e-30


@pytest.mark.parametrize("rank", range(6))
def test_a_singular_matrix_reports_its_rank(rank):
    rng = np.random.default_rng(rank)
    a = rng.integers(-9, 9, (6, rank)) @ rng.integers(-9, 9, (rank, 6))
    a[:, 0] = 0
    with pytest.raises(np.linalg.LinAlgError, match="singular") as caught:
        gauss(a, np.ones(6))
    assert pickle.loads(pickle.dumps(caught.value)).rank == np.linalg.matrix_rank(a)


def test_doubt_and_overflow_are_reported():
    with pytest.warns(AccuracyWarning, match="nearly singular"):
        gauss([[1, 1], [1, 1 + 2e-14]], [1, 2])
    with pytest.raises(InputError, match="overflows"):
        gauss([[1e-300]], [1e300])


def test_a_row_of_subnormal_numbers_is_scaled_without_overflow():
    tiny = 2.0**-1060
    result = gauss([[tiny, 2 * tiny], [3, 1]], [5 * tiny, 5])
    assert result.x == pytest.approx([1, 2])
    assert result.log_determinant == pytest.approx(np.log(5) - 1060 * np.log(2))


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("bad", [np.nan, -np.inf, 1e301])
def test_the_first_bad_entry_is_named_in_either_memory_order(order, bad):
    with pytest.raises(InputError, match=r"a\[0, 1\] is not"):
        gauss(np.array([[1, bad], [bad, 1]], order=order), [1, 2])


@pytest.mark.parametrize("order", [25, 28, 29, 67])
def test_pivots_that_share_a_pass_give_the_bits_of_one_at_a_time(order):
    rng = np.random.default_rng(order)
    a, b = rng.normal(size=(order, order)), rng.normal(size=order)
    work, unknown = np.column_stack([a, b]), np.arange(order)
    for k in range(order):
        column = k
        while True:
            row = k + np.abs(work[k:, column]).argmax()
            if (best := k + np.abs(work[row, k:-1]).argmax()) == column:
                break
            column = best
        work[[k, row]] = work[[row, k]]
        work[:, [k, column]] = work[:, [column, k]]
        unknown[[k, column]] = unknown[[column, k]]
        work[k + 1 :, k + 1 :] -= np.outer(work[k + 1 :, k] / work[k, k], work[k, k + 1 :])
    for k in reversed(range(order)):
        work[k, -1] /= work[k, k]
        work[:k, -1] -= work[k, -1] * work[:k, k]
    assert gauss(a, b, tolerance=1e-14).x[unknown].tolist() == work[:, -1].tolist()
