import numpy as np
import pytest

from soilpress import AccuracyWarning, InputError, moduli

FILL = [9.3, 4800], [0.4, 0.12], [0.3, 0.7]
both_bounds = pytest.mark.parametrize("bounds", [moduli.hashin_shtrikman, moduli.composite_spheres])


def mixtures(phases):
    """Moduli, ratios, fractions, bulk moduli and shear moduli."""
    rng = np.random.default_rng(phases)
    for _ in range(50):
        young, ratio = 10 ** rng.uniform(0, 3, phases), rng.uniform(0, 0.49, phases)
        yield young, ratio, rng.dirichlet(np.ones(phases)), young / (3 - 6 * ratio), young / (2 + 2 * ratio)


def test_hashin_shtrikman_matches_the_equations_as_printed():
    for *phases, k, g in mixtures(4):
        found, c = moduli.hashin_shtrikman(*phases), phases[2]
        for end, pick in enumerate([np.min, np.max]):
            alpha = -3 / (3 * pick(k) + 4 * pick(g))
            beta = alpha * (pick(k) + 2 * pick(g)) / (5 * pick(g))
            dk, dg = k - pick(k), 2 * (g - pick(g))
            a, b = np.sum(c * dk / (1 - alpha * dk)), np.sum(c * dg / (1 - beta * dg))
            assert found.bulk[end] == pytest.approx(pick(k) + a / (1 + alpha * a))
            assert found.shear[end] == pytest.approx(pick(g) + b / (1 + beta * b) / 2)


@both_bounds
@pytest.mark.parametrize("count", [2, 3])
def test_bounds_lie_between_reuss_and_voigt(bounds, count):
    for *phases, k, g in mixtures(count):
        found, c = bounds(*phases), phases[2]
        for (lower, upper), modulus in ((found.bulk, k), (found.shear, g)):
            assert 1 / (c @ (1 / modulus)) <= lower <= upper * (1 + 1e-12) <= c @ modulus


def test_dilute_spheres_give_eshelbys_shear_modulus():
    for young, ratio, _, _, (g0, g1) in mixtures(2):
        slope = 15 * (1 - ratio[0]) * (g1 - g0) / (7 - 5 * ratio[0] + (8 - 10 * ratio[0]) * g1 / g0)
        found = moduli.composite_spheres(young, ratio, [1 - 1e-7, 1e-7]).shear
        assert (found - g0) / 1e-7 == pytest.approx([slope, slope], rel=1e-4)


@both_bounds
def test_one_phase_alone_is_itself(bounds):
    assert bounds(*FILL[:2], [1, 0]).young == pytest.approx([9.3, 9.3])
    assert bounds(*FILL[:2], [0, 1]).young == pytest.approx([4800, 4800])


def test_the_reports_fill_matches_a_direct_solution_of_the_sphere():
    found = moduli.composite_spheres(*FILL)
    assert [*found.bulk, *found.shear] == pytest.approx([60.57, 60.57, 17.34, 36.28], abs=0.005)


def test_the_corrected_meter_scatters_as_asked():
    meter = moduli.meter_diameter(*FILL, 5, formula="corrected")
    for sign, diameter in ((-1, meter.fewer_rocks), (1, meter.more_rocks)):
        rock = 0.7 * (1 + sign / np.sqrt(0.7 * (diameter / 5) ** 3))
        sample = moduli.composite_spheres(*FILL[:2], [1 - rock, rock]).bulk[0]
        assert sample / moduli.composite_spheres(*FILL).bulk[0] == pytest.approx(1 + 0.05 * sign)


def test_the_printed_meter_is_too_small_and_warns():
    with pytest.warns(AccuracyWarning, match="sign error"):
        meter = moduli.meter_diameter(*FILL, 5)
    assert (meter.fewer_rocks, meter.more_rocks) == pytest.approx((15.3, 13.4), abs=0.05)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("modulus", [0, 1]),
        ("poisson", [0.5, 0.1]),
        ("poisson", [0.1] * 3),
        ("fractions", [0.5, 0.6]),
        ("fractions", [1]),
    ],
)
def test_bad_phases_are_named(name, value):
    with pytest.raises(InputError, match=f"^{name}"):
        moduli.hashin_shtrikman(**dict(zip(("modulus", "poisson", "fractions"), FILL, strict=True)) | {name: value})
