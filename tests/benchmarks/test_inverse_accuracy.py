"""The estimator's one setting, over 200 draws of noise on walls whose pressure is known."""

import pytest

from benchmarks import walls

pytestmark = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")


def test_the_truth_is_the_one_worked_out_separately():
    assert walls.WALLS["strutted"].balance == pytest.approx([96.047957, 189.066946], abs=1e-6)
    assert walls.WALLS["layered"].balance == pytest.approx([119.646841, 212.309552], abs=1e-6)


@pytest.mark.parametrize(("name", "allowance"), [("strutted", 1), ("layered", 1.1)])
@pytest.mark.parametrize(("kind", "error", "half_width"), [("curvature", 0.1, 15), ("deflection", 0.3, 35)])
def test_error_and_width(name, allowance, kind, error, half_width):
    score = walls.score(walls.WALLS[name], kind)
    assert score.error <= allowance * error
    assert score.half_width <= allowance * half_width


@pytest.mark.parametrize("name", walls.WALLS)
@pytest.mark.parametrize("kind", walls.GAUGES)
def test_coverage(name, kind):
    assert walls.score(walls.WALLS[name], kind).coverage >= 0.9
