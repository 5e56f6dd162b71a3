import numpy as np
import pytest

from soilpress import AccuracyWarning, InputError, rigid
from soilpress.rigid import Body, Soil, StripLoad, arc, box, circle, polyline, strip

SOIL = Soil(1e4, 0.3, 10, unit_weight=20)


def solve(*shapes, **options):
    return rigid.solve(SOIL, [Body(shape, 100) for shape in shapes], **options)


BAD = {
    "poisson must be between": lambda: Soil(1, 0.6, 10),
    "rock_depth must be finite": lambda: Soil(1, 0.3, np.inf),
    "modulus must be a number": lambda: Soil(None, 0.3, 10),
    "width must be positive": lambda: strip(0),
    "degrees past its start": lambda: arc(1, 3, 90, 0),
    "too small to tell": lambda: circle(1e-6, 3, 1e9),
    "crosses or touches itself": lambda: polyline([(0, 1), (1, 2), (1, 1), (0, 2)]),
    r"points\[0\] and points\[2\]": lambda: polyline([(0, 1), (2, 1), (2, 2), (1, 1)]),
    "folds back": lambda: polyline([(0, 1), (2, 1), (1, 1)]),
    r"points\[1\] is, or almost is": lambda: polyline([(0, 1), (1, 1), (1, 1), (2, 2)]),
    "three different points": lambda: polyline([(0, 1), (1, 1)], closed=True),
    "2 to 200 pairs": lambda: polyline(np.ones((500, 2))),
    "vertical_load or settlement, not both": lambda: Body(strip(1), 1, settlement=0),
    "interface must be one of": lambda: Body(strip(1), interface="rough"),
    "shape takes Shape": lambda: Body("strip"),
    "bodies is empty": solve,
    "through the surface": lambda: solve(circle(1, 0.5)),
    "grazes the surface": lambda: solve(circle(1, 1)),
    "reaches the rock": lambda: solve(box(2, 2, 9)),
    r"bodies\[0\] and bodies\[1\] overlap": lambda: solve(circle(1, 3), circle(1, 3, 2)),
    r"bodies\[1\] and bodies\[2\] overlap": lambda: solve(strip(1), circle(0.1, 3), box(2, 2, 3)),
    "overlap or touch": lambda: solve(strip(2), strip(2, x=1)),
    r"strip_loads\[0\] overlaps": lambda: solve(strip(2), strip_loads=[StripLoad(1, 1)]),
    "the limit is 50": lambda: solve(*(circle(1, 3, 3 * k) for k in range(51))),
    "limit of 12000 unknowns": lambda: solve(*(box(1, 1, 3, 3 * k) for k in range(50))),
    "within a factor of": lambda: solve(strip(1e-7)),
    "tolerance must be between": lambda: solve(strip(1), tolerance=0),
    "resists its horizontal_load": lambda: rigid.solve(SOIL, [Body(strip(2), 9, 1, interface="smooth")]),
    "resists its moment": lambda: rigid.solve(SOIL, [Body(circle(1, 3), moment=1, interface="smooth")]),
    r"\(0, 3\) is not in the soil": lambda: solve(circle(1, 3)).stress([2, 0], 3),
    r"\(0, 11\) is not in the soil": lambda: solve(strip(1)).displacement(0, 11),
    "matching shapes": lambda: solve(strip(1)).stress([0, 1], [1, 2, 3]),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_is_named(message):
    with pytest.raises(InputError, match=message):
        BAD[message]()


def test_a_footing_warns_only_once_it_lifts():
    rigid.solve(SOIL, [Body(strip(2), 100, moment=35, interface="smooth")])
    with pytest.warns(AccuracyWarning, match=r"lower face from \(x, depth\) = \(-0\.[5-7]\d*, 0\) to \(-1, 0\)"):
        rigid.solve(SOIL, [Body(strip(2), 100, moment=85, interface="smooth")])


@pytest.mark.filterwarnings("ignore:.*pulls on the soil")
def test_a_tolerance_that_cannot_be_met_is_reported():
    roof = Body(polyline([(-1, 3), (0, 2.75), (1, 3)]), 1, interface="smooth")
    with pytest.warns(AccuracyWarning, match="over the tolerance.*corner"):
        assert rigid.solve(SOIL, [roof], tolerance=1e-6).error > 1e-6


def test_site_coordinates_lose_nothing():
    here, there = (solve(box(2, 1, 3, x)).bodies[0] for x in (0, 5e6))
    assert there.settlement == pytest.approx(here.settlement, rel=1e-9)


def test_points_of_any_shape():
    result = solve(circle(1, 3))
    assert result.stress(2, 1).shape == (3,)
    assert result.displacement([], []).shape == (2, 0)
    assert result.stress([[2], [3]], [1, 2, 3]).shape == (3, 2, 3)
    assert result.in_soil(0, [-1, 0, 2, 2 + 1e-6, 10, 11]).tolist() == [False, True, True, False, True, False]
