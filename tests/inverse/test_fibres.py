"""Optical fibres: their errors, simulated, and their files."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks import fibres, probes, walls
from soilpress import AccuracyWarning, InputError, inverse

WALL = walls.WALLS["strutted"]
DRAWING = probes.drawing(WALL)
ALONG = 0.1 * np.arange(101)
STRAIN = np.round(100 + 30 * ALONG**2, 1)  # in microstrain
ignoring_doubts = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")


# A prior that allows only smooth pressures is off by 0.10, 0.31 and 0.32. Real ground's may cost a third more.
MOST_PRESSURE_ERROR = {"Rayleigh": 0.1 * 4 / 3, "Brillouin": 0.4, "cracks": 0.32 * 4 / 3}


@pytest.mark.parametrize("kind", MOST_PRESSURE_ERROR)
def test_errors_that_are_alike_are_not_taken_for_pressure(kind):
    assert fibres.score(fibres.KINDS[kind], [98]).pressure_error < 2 * MOST_PRESSURE_ERROR[kind]


@pytest.mark.long
@pytest.mark.parametrize("kind", MOST_PRESSURE_ERROR)
def test_the_bands_hold_on_many_scans(kind):
    score = fibres.score(fibres.KINDS[kind], range(100, 142))
    assert score.pressure_error < MOST_PRESSURE_ERROR[kind]
    assert score.covered > 0.87
    # Of 42, bands that hold 95 % fall short of 36 once in 200 trials, and those that hold 70 % reach it once in 60.
    assert round(42 * min(score.held, score.determined)) >= 36


@pytest.mark.long
def test_white_errors_cost_little_more_than_when_they_are_known():
    found, known = (fibres.score(fibres.KINDS["white"], range(7), noise) for noise in (None, 3e-6))
    assert found.pressure_error < 1.1 * known.pressure_error


def test_what_was_found_is_said():
    result = inverse.solve(DRAWING, fibres.scanned(WALL, fibres.KINDS["white"], seed=1))
    (found,) = result.gauge_errors
    assert found.averaged_over == pytest.approx(29 * 0.0026)
    assert found.white == pytest.approx(3e-6 / np.sqrt(29), rel=0.2)  # three standard errors, as is the next
    assert result.noise[0] == pytest.approx(3e-6, rel=0.04)
    assert result.residuals[0].std() == pytest.approx(3e-6, rel=0.04)
    assert "averaged over stretches of 0.075 m" in found.in_words(0, "", "m")
    peak = result.key_figures.peak_moment
    assert peak.high - peak.low > 0.009 * abs(peak.value)  # the model's own error
    assert {"readings", "their means", "fit"} <= {line.get_label() for line in result.plot(panel="fit").axes[0].lines}


def test_an_error_that_grows_with_the_reading():
    readings = fibres.scanned(WALL, fibres.Fibre(0.1, fibres.KINDS["white"].errors), seed=2)
    values = readings.values[:, None] * np.random.default_rng(2).normal(1, 0.05, (len(readings.depth), 4))
    (found,) = inverse.solve(DRAWING, replace(readings, values=values)).gauge_errors
    assert found.growing.mean() == pytest.approx(0.05, rel=0.3)


def test_a_dropout_is_named_and_does_not_steer():
    clean = fibres.scanned(WALL, fibres.KINDS["Rayleigh"], seed=3)
    values = clean.values.copy()
    values[2000] = -0.01
    with pytest.warns(AccuracyWarning, match="disagrees with the other readings. Such a reading is given little"):
        result = inverse.solve(DRAWING, replace(clean, values=values))
    assert np.flatnonzero(result.suspects[0]).tolist() == [2000]
    assert result.moment(5.2) == pytest.approx(inverse.solve(DRAWING, clean).moment(5.2), rel=0.003)


@ignoring_doubts
def test_gaps_order_and_other_surveys_change_nothing():
    readings = fibres.scanned(WALL, fibres.KINDS["Rayleigh"], seed=4)
    rng = np.random.default_rng(4)
    gapped = np.where(
        (rng.random(len(readings.depth)) < 0.2) | (np.abs(readings.depth - 9) < 0.5), np.nan, readings.values
    )
    white = fibres.scanned(WALL, fibres.KINDS["white"], seed=4).values
    order = rng.permutation(len(gapped))
    values = np.column_stack([readings.values, gapped, white])[order]
    together = inverse.solve(DRAWING, replace(readings, depth=readings.depth[order], values=values))
    alone = [inverse.solve(DRAWING, replace(readings, values=each)).moment(6) for each in (readings.values, white)]
    assert together.moment(6)[[0, 2]] == pytest.approx(alone, rel=1e-6)
    assert together.moment(6)[1] == pytest.approx(alone[0], rel=0.002)
    assert (together.residuals[0].mask == np.isnan(values)).all()


def test_a_misplaced_prop_is_not_taken_for_errors():
    readings = fibres.scanned(WALL, fibres.KINDS["Rayleigh"], seed=6)
    with pytest.warns(AccuracyWarning) as caught:
        result = inverse.solve(inverse.Wall(12, walls.STIFFNESS, [2.25]), readings)
    assert any("props[0] is given at 2.25 but fits at" in str(each.message) for each in caught)
    assert not result.key_figures.prop_forces[0].determined
    found = inverse.solve(inverse.Wall(12, walls.STIFFNESS, [inverse.Prop(2.25, depth_error=0.25)]), readings)
    assert found.prop_depths[0] == pytest.approx(WALL.strut, abs=0.03)
    assert found.prop_forces[0] == pytest.approx(WALL.balance[1], rel=0.1)


def test_a_step_of_stiffness_within_a_stretch_is_no_error():
    depth = np.linspace(0, 6, 30_000)
    curvature = 5 * depth * (depth - 6) / np.where(depth < 2.513, 1e4, 3e4)
    wall = inverse.Wall(6, [(0, 1e4), (2.513, 3e4)], head="pinned", toe="pinned")
    noise = np.random.default_rng(5).normal(0, 1e-6, len(depth))
    result = inverse.solve(wall, inverse.Readings("curvature", depth, curvature + noise))
    assert result.pressure([1, 2.5, 5]) == pytest.approx(10, rel=0.005)
    assert np.abs(result.residuals[0] - noise).max() < 2e-7


def test_a_noise_is_stated_unless_it_is_the_readers_own_list():
    readings = probes.surveyed(WALL, probes.Errors(), seed=0)
    assert not replace(readings, values=2 * readings.values).has_stated_noise
    assert not replace(readings, noise=readings.noise.copy()).has_stated_noise
    assert replace(readings, noise=2 * readings.noise).has_stated_noise
    assert replace(readings, noise=readings.noise[0]).has_stated_noise


def read(text, **keywords):
    Path("fibre.txt").write_text(text, encoding="utf-8")
    return inverse.read_readings("fibre.txt", "strain", "m", offset=0.3, **keywords)


def lines_of(*columns, delimiter=","):
    return "".join(delimiter.join(f"{value:g}" for value in row) + "\n" for row in zip(*columns, strict=True))


def odisi(*scans, along=ALONG):
    head = "Product:\tODiSI 6104\nUnits:\tmicrostrain\nx-axis units:\tm\n"
    head += "Gage/Segment Name\t\t\t" + "\t".join(f"All Gages[{number}]" for number in range(len(along)))
    rows = [head, "x-axis\t\t\t" + "\t".join(f"{place:.4f}" for place in along)]
    rows += [f"2025-01-0{day} 10:00:00\tmeasurement\tstrain\t" + "\t".join(scan) for day, scan in enumerate(scans, 1)]
    return "\r\n".join(rows) + "\r\n"


LAYOUTS = {
    "ODiSI": (odisi(map(str, STRAIN)), {}),
    "distances": ("Length;10\nDistance (m);Scan (microstrain)\n" + lines_of(ALONG, STRAIN, delimiter=";"), {}),
    "depths": ("Depth (m),Scan (microstrain)\n" + lines_of(ALONG, STRAIN), {}),
    "cells": (lines_of(STRAIN, ALONG), {"depth_cells": "B1:B101", "value_cells": "A1:A101", "depth_unit": "m"}),
    "one column": ("Param;sampling resolution;0.1\n" + lines_of(STRAIN), {"depth_step": 0.1}),
    "its range": ("Strain\n" + lines_of(STRAIN) + "End", {"depth_step": 0.1, "value_cells": "A2:A102"}),
    "one row": (lines_of(*STRAIN[:, None]), {"depth_step": 0.1, "value_cells": "A1:CW1"}),
    "decimal commas": (lines_of(STRAIN + 0.01).replace(".", ","), {"depth_step": 0.1, "decimal": ","}),
}


@pytest.mark.usefixtures("soilpress")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_two_legs_of_a_loop(layout):
    text, keywords = LAYOUTS[layout]
    readings = read(text, unit="microstrain", fibre_ends=[0.5, 4.5], opposite_ends=[9.55, 5.55], **keywords)
    assert readings.depth == pytest.approx(0.1 * np.arange(41))
    assert readings.values == pytest.approx(1e-6 * (100 + 30 * (0.5 + readings.depth) ** 2), abs=7e-8)
    # Half way between two gauges the chord is off by 0.075; and the far end lies half a pitch past the last.
    assert readings.opposite[1:-1] == pytest.approx(1e-6 * (100 + 30 * (9.55 - readings.depth[1:-1]) ** 2), abs=2e-7)


@pytest.mark.usefixtures("soilpress")
@pytest.mark.parametrize(
    ("layout", "keywords", "message"),
    [
        ("one column", {"depth_step": None}, "one column of numbers, in A2:A102, and no depths: .* depth_step"),
        ("decimal commas", {"decimal": None}, "may be one number or two"),
        ("cells", {"depth_step": 0.1}, "not both"),
        ("depths", {"depth_step": 0.1}, "give their range as value_cells"),
        ("one row", {"value_cells": "A1:CW2"}, "wider than it is long"),
        ("depths", {"opposite_ends": [9, 5]}, "goes with fibre_ends"),
        ("depths", {"fibre_ends": [0, 6], "opposite_ends": [10, 4]}, "overlap"),
        ("depths", {"fibre_ends": [0, 4], "opposite_ends": [24, 20]}, "fewer than two gauges"),
    ],
)
def test_a_fibres_file_is_refused_with_its_cause(layout, keywords, message):
    text, usual = LAYOUTS[layout]
    with pytest.raises(InputError, match=message):
        read(text, unit="microstrain", **usual | keywords)


@pytest.mark.usefixtures("soilpress")
@pytest.mark.parametrize(("ends", "message"), [([5, 9], "run the same way"), ([10, 5], "1.25 times as long")])
def test_doubtful_ends_are_warned_of(ends, message):
    with pytest.warns(AccuracyWarning, match=message):
        read(LAYOUTS["depths"][0], fibre_ends=[0, 4], opposite_ends=ends)


@pytest.mark.usefixtures("soilpress")
def test_scans_that_are_read_whole_agree_with_those_read_cell_by_cell():
    cells = [str(value) for value in STRAIN]
    scans = [cells, ["nan", *cells[1:]], ["", *cells[1:]], [*cells[:-1], "N/A"], [*cells[:-1], ""]]
    text = odisi(*scans)
    expected = np.outer(1e-6 * STRAIN, np.ones(5))
    expected[0, 1:3] = expected[-1, 3:] = np.nan
    for saved in (text, text.replace(".", ","), text.replace("\t", ";"), text.replace("\r\n", "\t\n")):
        assert read(saved).values == pytest.approx(expected, nan_ok=True)
    for faulty in (cells[:-1], [*cells, "1"]):
        with pytest.raises(InputError, match="line 7: a row must be a measurement"):
            read(odisi(cells, faulty))
