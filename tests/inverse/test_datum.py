"""What a probe's deflection is measured from: a casing below the toe, its stick-up, and a surveyed head."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks import stages
from soilpress import AccuracyWarning, InputError, inverse
from soilpress.inverse import Readings, Wall

pytestmark = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")

SHIFT = 0.02
WALL = Wall(20, stages.STEEL, [2, 6], jumps=[stages.CLAY], dig_level=11)


@cache
def dug():
    """A wall at its full depth, that has also moved bodily."""
    job = stages.job(8, cracks=False)
    truth = job.truths[5]
    return job._replace(names=["dug"], truths=[truth._replace(deflection=truth.deflection + SHIFT)])


def truth():
    return dug().truths[0]


def head(noise=5e-4):
    return Readings("deflection", [0], [[truth().deflection[0]]], noise)


def test_a_casing_below_the_toe_keeps_the_toes_movement():
    readings = dug().probe(0, below_toe=4)
    result = inverse.solve(WALL, readings)
    low, high = result.band([0, 10, 20], "deflection")
    exact = np.interp([0, 10, 20], truth().depth, truth().deflection)[:, None]
    assert ((low < exact) & (exact < high)).all()
    assert (high - low).max() < SHIFT / 4
    assert (result.residuals[0].mask[:, 0] == (readings.depth > 20)).all()
    assert any("runs to 24, below the toe at 20: 8 readings there are left out" in note for note in result.notes)
    on_wall = Readings("deflection", readings.depth[:41], readings.values[:41], errors="accumulating")
    assert result.moment(10) == pytest.approx(inverse.solve(WALL, on_wall).moment(10), rel=0.01)


def test_the_steps_below_the_toe_add_their_errors():
    widths = []
    for below_toe in (0, 4):
        readings = replace(dug().probe(0, below_toe), noise=1e-4)
        widths.append(np.ptp(inverse.solve(WALL, readings).band(20, "deflection")))
    assert widths[1] / widths[0] == pytest.approx(3, rel=0.02)  # the root of nine steps


def test_a_long_casing_shows_that_a_pinned_toe_has_moved():
    with pytest.warns(AccuracyWarning, match='toe is "pinned", but the toe has moved'):
        inverse.solve(replace(WALL, toe="pinned"), dug().probe(0, below_toe=4))


@pytest.mark.parametrize(
    ("kind", "errors", "stretch", "words"),
    [
        ("deflection", "accumulating", 1 / 0.3048, "Check the unit"),
        ("deflection", "independent", 1.1, 'give errors="accumulating"'),
        ("curvature", "independent", 1.1, "to 20$"),
    ],
)
def test_other_depths_off_the_wall_are_refused(kind, errors, stretch, words):
    depth = stretch * np.arange(21)
    with pytest.raises(InputError, match=f"off the wall.*{words}"):
        inverse.solve(WALL, Readings(kind, depth, 1e-4 * np.sin(depth), errors=errors))


def test_a_stick_up_is_taken_off_the_depths(tmp_path):
    readings = dug().probe(0)
    rows = np.column_stack([readings.depth + 1, readings.values])
    path = tmp_path / "casing.csv"
    np.savetxt(path, [[0, 0.5], [0.5, 0.1], *rows], delimiter=",", header="depth (m),dug (m)", comments="")
    read = inverse.read_readings(path, "deflection", "m", stick_up=1, errors="accumulating")
    result = inverse.solve(WALL, read)
    assert result.moment(10) == pytest.approx(inverse.solve(WALL, readings).moment(10)[0], rel=1e-6)
    assert "stick-up of 1 m" in read.source
    assert any("stands above the head: 2 readings" in note for note in result.notes)
    for unit, stick_up in (("mm", 1000), ("ft", np.nextafter(1 / 0.3048, 4))):
        assert inverse.read_readings(path, "deflection", unit, stick_up=stick_up).depth[2] == 0
    with pytest.raises(InputError, match="stick_up"):
        inverse.read_readings(path, "deflection", "m", stick_up=1, top_elevation=30)


@pytest.mark.parametrize(("noise", "of_head"), [(None, 5e-4), (5e-5, 5e-4), (None, None)])
def test_a_surveyed_head_sets_the_foots_movement(noise, of_head):
    probe = replace(dug().probe(0), noise=noise)
    result = inverse.solve(WALL, probe, head(of_head))
    largest = result.key_figures.largest_deflection
    assert largest.value == pytest.approx(truth().deflection.max(), rel=0.04)
    assert largest.low < truth().deflection.max() < largest.high
    assert not [warning for warning in result.warnings if "not fit" in warning or "disagrees" in warning]
    assert any("is a guess" in note for note in result.notes) == (of_head is None)
    assert np.abs(result.residuals[0]).max() < SHIFT / 10
    assert result.moment(10) == pytest.approx(inverse.solve(WALL, probe).moment(10), rel=0.02)


def test_a_survey_with_no_reading_of_the_head_is_still_from_the_foot():
    probe = dug().probe(0)
    twice = replace(probe, values=np.tile(probe.values, 2), names=None)
    result = inverse.solve(WALL, twice, Readings("deflection", [0], [[truth().deflection[0], np.nan]], 5e-4))
    assert result.deflection(20) == pytest.approx([truth().deflection[-1], 0], abs=1.5e-3)
    assert "foot" in result._repr_html_()


def test_gauges_and_the_heads_deflection_give_a_piles_deflection():
    """Hetenyi's long pile, whose toe stays in place."""
    depth = np.linspace(0.25, 19.75, 40)
    decay = (2e4 / (4 * 2e5)) ** 0.25
    fading = np.exp(-decay * depth)
    moments = Readings("moment", depth, 200 / decay * fading * np.sin(decay * depth), noise=0.1)
    at_head = 2 * 200 * decay / 2e4
    result = inverse.solve(Wall(20, 2e5, loads=[(0, 200)]), moments, Readings("deflection", [0], [at_head], 1e-5))
    assert result.deflection(depth) == pytest.approx(at_head * fading * np.cos(decay * depth), abs=0.005 * at_head)
    assert "stay in place at the depth 20" in result._repr_html_()
