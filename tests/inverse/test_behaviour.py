"""Properties, warnings and refusals, on a propped wall under a smooth pressure."""

import json
import pickle

import numpy as np
import pytest

from soilpress import AccuracyWarning, InputError, inverse
from soilpress.inverse import Prop, Readings, Wall

WALL, Z = Wall(12, 1e5, props=[2.0]), np.linspace(0.1, 11.9, 60)
# This cubic balances a strut force of 150 at the depth 2, in force and in moment.
SHAPE = np.polynomial.Polynomial([10, 12, 0, 0])
_FIXES = [np.polynomial.Polynomial.basis(k) for k in (2, 3)]
_AMOUNTS = np.linalg.solve(
    [[fix.integ(k)(12) for fix in _FIXES] for k in (1, 2)], [150 - SHAPE.integ(1)(12), 1500 - SHAPE.integ(2)(12)]
)
PRESSURE = SHAPE + _AMOUNTS[0] * _FIXES[0] + _AMOUNTS[1] * _FIXES[1]
MOMENT = PRESSURE.integ(2)(Z) - 150 * np.maximum(Z - 2, 0)
DEFLECTION = (PRESSURE.integ(4)(Z) - 150 * np.maximum(Z - 2, 0) ** 3 / 6) / 1e5


def noisy(exact, noise, surveys=None, seed=0):
    return (exact + np.random.default_rng(seed).normal(0, noise, (surveys, len(Z)) if surveys else len(Z))).T


def coverage(result, quantity="pressure", exact=PRESSURE(Z)):  # noqa: B008
    low, high = result.band(Z, quantity)
    return ((exact >= low.T) & (exact <= high.T)).mean()


@pytest.fixture(scope="module")
def result():
    return inverse.solve(WALL, Readings("moment", Z, noisy(MOMENT, 2), 2))


def test_equilibrium_is_exact(result):
    z, p = result.depth, result.pressure(result.depth)
    lever = (z[:-1] * (2 * p[:-1] + p[1:]) + z[1:] * (p[:-1] + 2 * p[1:])) @ np.diff(z) / 6
    assert [np.trapezoid(p, z), lever / 2] == pytest.approx([result.prop_forces[0]] * 2, rel=1e-10)


def test_every_band_covers_its_truth():
    result = inverse.solve(WALL, Readings("deflection", Z, noisy(DEFLECTION, 5e-5, 100)))
    shear = PRESSURE.integ()(Z) - 150 * (Z > 2)
    for quantity, exact in (
        ("pressure", PRESSURE(Z)),
        ("shear", shear),
        ("moment", MOMENT),
        ("deflection", DEFLECTION),
    ):
        assert coverage(result, quantity, exact) > 0.9
    assert ((result.prop_band[0] < 150) & (result.prop_band[1] > 150)).mean() > 0.9
    assert np.median(result.noise) == pytest.approx(5e-5, rel=0.05)


def test_many_surveys_with_gaps_equal_one_by_one():
    values = noisy(MOMENT, 2, 4)
    values[[3, 40], 1] = values[7, 3] = np.nan
    together = inverse.solve(WALL, Readings("moment", Z, values, 2))
    for k, column in enumerate(values.T):
        there = ~np.isnan(column)
        alone = inverse.solve(WALL, Readings("moment", Z[there], column[there], 2))
        assert np.array(together.band(Z))[..., k] == pytest.approx(np.array(alone.band(Z)), abs=1e-6)
    assert (together.residuals[0].mask == np.isnan(values)).all()


def test_order_and_units_do_not_matter(result):
    order = np.random.default_rng(3).permutation(len(Z))
    readings = Readings("moment", 1e3 * Z[order], 1e3 * noisy(MOMENT, 2)[order], 2e3)  # in N and mm, per mm
    other = inverse.solve(Wall(12e3, 1e11, [2e3]), readings)
    assert 1e3 * np.array(other.band(1e3 * Z)) == pytest.approx(np.array(result.band(Z)), abs=1e-5)
    assert other.residuals[0].data / 1e3 == pytest.approx(result.residuals[0].data[order], abs=1e-6)


def test_two_kinds_together_find_their_own_noise_and_beat_each_alone():
    sets = [Readings("moment", Z, noisy(MOMENT, 5, 100)), Readings("deflection", Z, noisy(DEFLECTION, 2e-5, 100, 1))]
    both, *alone = (inverse.solve(WALL, readings) for readings in (sets, *sets))
    assert np.median(both.noise, axis=1) == pytest.approx([5, 2e-5], rel=0.1)
    assert all(np.ptp(both.band(Z), axis=0).mean() < np.ptp(each.band(Z), axis=0).mean() for each in alone)


@pytest.mark.long
def test_errors_that_add_up_from_the_toe():
    values = DEFLECTION[:, None] + np.cumsum(noisy(0, 3e-5, 100)[::-1], axis=0)[::-1]
    result = inverse.solve(WALL, Readings("deflection", Z, values, errors="accumulating"))
    assert np.median(result.noise) == pytest.approx(3e-5, rel=0.05)
    assert min(coverage(result), coverage(result, "deflection", DEFLECTION)) > 0.9
    with pytest.warns(AccuracyWarning, match='give errors="accumulating"'):
        undeclared = inverse.solve(WALL, Readings("deflection", Z, values[:, :20]))
    assert coverage(undeclared, "deflection", DEFLECTION) < 0.9  # so the warning is needed


def test_a_plan_foretells_the_band():
    planned = inverse.plan(WALL, Readings("moment", Z, noise=2), PRESSURE)
    found = inverse.solve(WALL, Readings("moment", Z, noisy(MOMENT, 2, 100, seed=5), 2))
    assert planned.half_width(Z) == pytest.approx(np.median(np.ptp(found.band(Z), axis=0), axis=1) / 2, rel=0.15)


def test_a_wild_gauge_is_named():
    values = noisy(MOMENT, 2)
    values[30] += 25
    with pytest.warns(AccuracyWarning) as caught:
        result = inverse.solve(WALL, Readings("moment", Z, values, 2))
    assert np.flatnonzero(result.suspects[0]).tolist() == [30]
    assert any("at 6.1 disagrees" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("wall", "readings", "message"),
    [
        (WALL, Readings("moment", Z, noisy(MOMENT, 6), 2), "does not fit"),
        (Wall(12, 1e5), Readings("moment", Z, noisy(MOMENT, 0.2), 0.2), "spike at the depth 2"),
        (WALL, Readings("moment", Z[10::15], MOMENT[10::15], 2), "cannot determine"),
        (WALL, Readings("deflection", Z, noisy(DEFLECTION, 0.05), 0.05), "cannot determine"),
    ],
)
def test_doubt_is_a_warning(wall, readings, message):
    with pytest.warns(AccuracyWarning) as caught:
        inverse.solve(wall, readings)
    assert any(message in str(warning.message) for warning in caught)


def test_results_travel(result):
    assert pickle.loads(pickle.dumps(result)).band(5) == result.band(5)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["pressure"][60] == result.pressure(6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Wall(12, -1), "stiffness must be positive"),
        (lambda: Wall(12, [(1, 1e5)]), "start at depth 0"),
        (lambda: Wall(12, 1e5, [13]), "off the wall"),
        (lambda: Wall(12, 1e5, [0], head="pinned"), "same depth"),
        (lambda: Wall(12, 1e5, [0.3, 0.1 + 0.2]), "same depth"),
        (lambda: Wall(12, 1e5, [Prop(2, 50, 5), 2 + 1e-7]), "almost the same depth"),
        (lambda: Wall(12, 1e5, [12 - 1e-9], toe="fixed"), "same depth"),
        (lambda: Readings("deflection", [0.3, 0.1 + 0.2, 1], [1, 1, 2], errors="accumulating"), "all differ"),
        (lambda: Wall(12, 1e5, toe="clamped"), "toe must be one of"),
        (lambda: Wall(12, 1e5, toe="fixed", toe_moment=1), "pin the toe"),
        (lambda: Prop(2, noise=1), "needs a measured force"),
        (lambda: Readings("tilt", Z, Z), "kind must be one of"),
        (lambda: Readings("strain", Z, Z), "offset"),
        (lambda: Readings("moment", Z, Z[1:]), "a row for each"),
        (lambda: Readings("moment", Z, Z * np.inf), "finite"),
        (lambda: Readings("moment", Z, Z, 0), "noise must be positive"),
        (lambda: Readings("moment", np.zeros(200_001), np.zeros(200_001)), "limit"),
        (lambda: inverse.solve(WALL, Readings("moment", 2 * Z, Z)), "off the wall"),
        (lambda: inverse.solve(WALL, Readings("moment", Z, Z * np.nan)), "readings"),
        (lambda: inverse.solve(WALL, []), "gauges"),
        (lambda: inverse.solve(Wall(12, 1e5, unloaded=[(0, 12)]), Readings("moment", Z, Z)), "whole wall"),
        (lambda: inverse.plan(WALL, Readings("moment", Z), 30), "needs its noise"),
        (lambda: inverse.from_influence(np.eye(3), [1, 2]), "a row for each"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
