"""The estimator's one setting, over 200 draws of noise on walls whose pressure is known."""

import pytest

from benchmarks import walls

pytestmark = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")


def test_the_truth_is_the_one_worked_out_separately():
    assert walls.WALLS["strutted"].balance == pytest.approx([96.047957, 189.066946], abs=1e-6)
    assert walls.WALLS["layered"].balance == pytest.approx([119.646841, 212.309552], abs=1e-6)


# The errors of a prior that allows only smooth pressures. Allowing for real ground may cost a third more.
# The widths, in kPa, only guard against bands that hold by being vast.
@pytest.mark.parametrize(
    ("name", "errors"), [("strutted", (0.089, 0.28)), ("layered", (0.098, 0.24)), ("Rankine", (0.053, 0.2))]
)
def test_error_and_width(name, errors):
    for kind, error, half_width in zip(walls.GAUGES, errors, (15, 70), strict=True):
        score = walls.score(walls.WALLS[name], kind)
        assert score.error <= 4 / 3 * error
        assert score.half_width <= half_width


@pytest.mark.parametrize("name", walls.WALLS)
@pytest.mark.parametrize("kind", walls.GAUGES)
def test_coverage(name, kind):
    assert walls.score(walls.WALLS[name], kind).coverage >= 0.9
