"""Each kind of error that real probes make, simulated."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks import probes, walls
from soilpress import AccuracyWarning, inverse

WALL = walls.WALLS["strutted"]
DRAWING = probes.drawing(WALL)
ignoring_doubts = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")


@pytest.mark.parametrize("kind", probes.KINDS)
@pytest.mark.long
def test_the_peak_moment_is_right_and_inside_its_band(kind):
    score = probes.score(probes.KINDS[kind], range(100, 205))
    assert score.worst < 0.1
    # Of 105, bands that hold 95 % fall short of 93 once in 400 trials, and those that hold 80 % reach it once in 70.
    # For errors that are alike over four steps the manual gives 87 %, which 84 tells from 70 % at odds of 60 to 1.
    assert round(105 * score.held) >= (84 if "four" in kind else 93)
    assert score.determined > 0.9  # errors that are alike may pass for a sharp bend, which brings a warning


@pytest.mark.long
def test_white_errors_cost_little_more_than_when_they_are_known():
    found, known = (probes.score(probes.Errors(face=5e-5), range(35), stated) for stated in (False, True))
    assert found.pressure_error < 1.1 * known.pressure_error


def test_a_wild_step_is_reported_and_does_not_steer():
    clean = probes.surveyed(WALL, probes.Errors(), seed=1)
    values = clean.values + 3e-3 * (probes.DEPTH <= 5)
    with pytest.warns(AccuracyWarning, match="at 5 disagrees with the other readings. Such a step"):
        result = inverse.solve(DRAWING, replace(clean, values=values))
    assert probes.DEPTH[result.suspects[0]].tolist() == [5]
    assert result.moment(5) == pytest.approx(inverse.solve(DRAWING, clean).moment(5), rel=0.01)


@ignoring_doubts
@pytest.mark.parametrize("slip", [-0.06, 0, 0.03])
def test_a_slip_of_depth_is_found(slip):
    (found,) = inverse.solve(DRAWING, probes.surveyed(WALL, probes.Errors(slip=slip), seed=2)).probe_errors
    assert abs(found.depth_slip - slip) < found.depth_slip_reach < max(abs(slip), 0.01)
    assert ("The probe was" in found.in_words(0, "m")) == bool(slip)


@ignoring_doubts
def test_the_checksums_are_a_floor_and_a_stated_noise_is_the_whole():
    readings = probes.surveyed(WALL, probes.Errors(white=6e-5), seed=3)
    assert inverse.solve(DRAWING, readings).noise[0] == pytest.approx(6e-5, rel=0.3)  # three standard errors
    exact = replace(readings, values=WALL.exact("deflection", probes.DEPTH))
    assert inverse.solve(DRAWING, exact).noise[0] >= readings.noise[0]
    stated = inverse.solve(DRAWING, replace(readings, noise=1e-5))
    assert (stated.noise[0], stated.probe_errors) == (pytest.approx(1e-5), (None,))


@ignoring_doubts
def test_deflections_that_a_program_has_added_up():
    values = probes.surveyed(WALL, probes.Errors(alike=4e-5, wild=2e-3), seed=4).values
    result = inverse.solve(DRAWING, inverse.Readings("deflection", probes.DEPTH, values, errors="accumulating"))
    peak = result.key_figures.peak_moment
    assert peak.low < probes.peak_moment(WALL) < peak.high
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["probe_errors"][0]["depth_slip"] is None
    assert pickle.loads(pickle.dumps(result)).moment(3) == result.moment(3)


@ignoring_doubts
def test_many_surveys_narrow_neither_a_band_nor_a_props_depth():
    doubted = probes.drawing(WALL, depth_error=0.3)
    errors = probes.Errors(face=2e-6, white=4e-6)
    one, many = (inverse.solve(doubted, probes.surveyed(WALL, errors, 5, np.ones(count))) for count in (1, 16))
    assert np.ptp(many.prop_depth_band) > 0.8 * np.ptp(one.prop_depth_band)
    assert np.ptp(many.prop_band[..., 0]) > 0.8 * np.ptp(one.prop_band)


@ignoring_doubts
def test_a_survey_is_the_same_alone_in_other_units_or_beside_gaps():
    readings = probes.surveyed(WALL, probes.KINDS["alike over two steps"], 6, [0.5, 1, 1])
    values = readings.values.copy()
    values[10:14, 0] = values[:44, 2] = np.nan
    together = inverse.solve(DRAWING, inverse.Readings("deflection", probes.DEPTH, values, errors="accumulating"))
    in_mm = inverse.Readings("deflection", 1e3 * probes.DEPTH, 1e3 * values[:, 1], errors="accumulating")
    alone = inverse.solve(inverse.Wall(12e3, 1e6 * walls.STIFFNESS, [1e3 * WALL.strut]), in_mm)
    assert alone.moment(6e3) / 1e3 == pytest.approx(together.moment(6)[1], rel=1e-6)
    assert together.moment(6)[0] == pytest.approx(together.moment(6)[1] / 2, rel=0.1)
    assert together.probe_errors[0].white.mask.tolist() == [False, False, True]


@ignoring_doubts
@pytest.mark.long
def test_a_logger_of_many_surveys_shares_its_tails_but_not_with_a_wild_one():
    depth = np.arange(12.0)
    steps = np.random.default_rng(0).normal(0, 3e-5, (12, 1200))
    steps[6, 1003] += 3e-3
    values = WALL.exact("deflection", depth)[:, None] + np.cumsum(steps[::-1], axis=0)[::-1]
    result = inverse.solve(DRAWING, inverse.Readings("deflection", depth, values, errors="accumulating"))
    assert np.median(result.noise) == pytest.approx(3e-5, rel=0.3)  # three standard errors of one survey's steps
    assert result.suspects[0][6, 1003]
    assert result.moment(6)[1003] == pytest.approx(np.median(result.moment(6)), rel=0.1)


def test_nothing_is_determined_where_the_model_does_not_fit():
    readings = probes.surveyed(WALL, probes.Errors(white=4e-5), 7, [1, 1])
    values = np.column_stack([readings.values[:, 0], WALL.exact("deflection", probes.DEPTH)])
    with pytest.warns(AccuracyWarning) as caught:
        result = inverse.solve(DRAWING, replace(readings, values=values, noise=2e-6))
    assert any("does not fit" in str(each.message) or "spike" in str(each.message) for each in caught)
    figures = result.key_figures
    for figure in (figures.peak_moment, figures.peak_moment_depth, figures.largest_deflection, *figures.prop_forces):
        assert not figure.determined[0]
        assert not figure.rough[0]
    assert figures.peak_moment.determined[1]
    assert result.pressure_verdict(0) == "not determined"


def test_the_printout_and_the_report_say_what_was_found(soilpress, root):
    folder = root / "tests/released/927a5f5"
    run = soilpress("inverse", folder / "probe.toml", "--report", "page.html")
    for text in (run.out, Path("page.html").read_text(encoding="utf-8")):
        assert "the checksums show" in text
        assert "No slip of the probe" in text
