"""Seeded scenes of two unlike bodies, with every kind of load."""

import pickle
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from soilpress import rigid
from soilpress.rigid import Body, Soil, StripLoad

pytestmark = [pytest.mark.filterwarnings("ignore:.*pulls on the soil"), pytest.mark.parametrize("seed", range(8))]


def shape(kind, rng, x, side, scale):
    size, depth, angle = rng.uniform([0.8, 1.5, 10], [1.4, 4, 70]) * [scale, scale, 1]
    x = side * x * scale
    wedge = np.array([(-0.5, 0), (0.6, -0.4), (0.2, 0.7)]) * [side * size, size] + [x, depth]
    return [
        rigid.strip(size, depth, x, side * angle),
        rigid.circle(size, depth, x),
        rigid.strip(size, 0, x, 90 - side * 90),
        rigid.box(size, scale, depth, x),
        rigid.arc(size, depth, *sorted([side * -angle, side * 100]), x),
        rigid.polyline(wedge, closed=True),
        rigid.box(size, scale, scale / 2, x),
        rigid.polyline(wedge - [0, wedge[1, 1]]),
    ][kind]


@cache
def solved(seed, side=1, scale=1, stress=1, tolerance=1e-4, workers=1):
    rng, force = np.random.default_rng(seed), stress * scale
    soil = Soil(1e4 * stress, [0, 0.3, 0.5][seed % 3], 7 * scale, 18 * stress / scale, 0.6)
    loads = rng.normal(0, 50, 3) * [force, side * force, side * force * scale]
    bodies = [
        Body(shape(seed, rng, -2, side, scale), *loads),
        Body(shape((seed + 3) % 8, rng, 2, side, scale), settlement=0.01 * scale, interface="smooth"),
    ]
    strip = StripLoad(40 * stress, 2 * scale, side * 4.5 * scale, side * 5 * stress)
    return rigid.solve(soil, bodies, 20 * stress, strip_loads=[strip], tolerance=tolerance, workers=workers)


def movements(result):
    return np.array([(body.settlement, body.sway, body.rotation) for body in result.bodies])


def close(actual, desired, share):
    assert_allclose(actual, desired, rtol=0, atol=share * np.abs(desired).max())


def test_the_contact_stress_balances_the_loads(seed):
    result = solved(seed)
    for body, given in zip(result.bodies, result.inputs["bodies"], strict=True):
        forces = (1j * body.shear - body.normal) * (body.outward @ [1, 1j]) * body.length
        moment = (np.conj(body.x + 1j * body.depth - complex(*given.reference)) * forces).imag.sum()
        loads = [body.vertical_load, body.horizontal_load, body.moment]
        # Only the joining of the panels' polynomials, whose jumps are within the tolerance, upsets the sum.
        assert_allclose(
            [forces.imag.sum(), forces.real.sum(), moment], np.negative(loads), atol=1e-4 * np.abs(forces).sum()
        )


def test_reciprocity(seed):
    stiffness = solved(seed).stiffness
    close(stiffness.T, stiffness, 2e-4)
    assert np.linalg.eigvalsh(stiffness[:3, :3]).min() > 0
    assert_array_equal(solved(seed).bodies[1].stiffness, stiffness[3:, 3:])


def test_mirror_symmetry(seed):
    close(movements(solved(seed, side=-1)) * [1, -1, -1], movements(solved(seed)), 1e-6)


def test_change_of_units(seed):
    other = solved(seed, scale=1000, stress=1e-3)
    close(movements(other) / [1000, 1000, 1], movements(solved(seed)), 1e-6)
    close(other.stress(300, 6000) * 1000, solved(seed).stress(0.3, 6), 1e-6)


def test_the_error_estimate_holds(seed):
    close(movements(solved(seed, tolerance=1e-2)), movements(solved(seed)), solved(seed, tolerance=1e-2).error)
    assert solved(seed).error <= 1e-4


def test_the_soil_follows_the_bonded_body_and_the_rock(seed):
    result = solved(seed)
    body, reference = result.bodies[0], complex(*result.inputs["bodies"][0].reference)
    moved = body.sway + 1j * body.settlement + 1j * body.rotation * (body.x + 1j * body.depth - reference)
    close(result.displacement(body.x, body.depth), [moved.real, moved.imag], 2e-3)
    assert np.abs(result.displacement(np.linspace(-30, 30, 61), 7)).max() < 2e-3 * np.abs(movements(result)).max()


def test_threads_and_pickling_change_nothing(seed):
    copy = pickle.loads(pickle.dumps(solved(seed, workers=2)))
    assert_array_equal(movements(copy), movements(solved(seed)))
    assert_array_equal(copy.stress([0, 5], 6, workers=2), solved(seed).stress([0, 5], 6))


def test_the_field_is_finite_at_every_corner_and_edge(seed):
    result = solved(seed)
    corners = np.vstack([body.shape.pieces[:, :4].reshape(-1, 2) for body in result.inputs["bodies"]])
    x, depth = np.vstack([corners, [(3.5, 0), (5.5, 0), (0, 7)]]).T
    assert np.isfinite(result.stress(x, depth)).all()
    assert np.abs(result.displacement(x, depth)).max() < 10 * np.abs(movements(result)).max()
