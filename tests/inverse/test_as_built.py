"""Walls whose props or stiffness differ from the drawing, and what the result says that the readings can tell."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import as_built
from soilpress import AccuracyWarning, InputError, inverse
from soilpress.inverse import Prop, Readings, Wall

DEEP = as_built.deep_wall()
BUILT = Wall(25, DEEP.stiffness, list(DEEP.true_props))
FIBRE = DEEP.readings("fibre", 0)
Z = np.array([4.0, 10, 15, 20])


def scores(wall, instrument, seeds):
    return as_built.scores((DEEP, wall, DEEP.readings(instrument, seed)) for seed in range(seeds))


def half_width(result, quantity):
    return np.ptp(result.band(Z, quantity), axis=0) / 2


@pytest.fixture(scope="module")
def found():
    return inverse.solve(DEEP.drawing(0.25), FIBRE)


@pytest.mark.long
def test_a_fibre_finds_the_struts():
    score = scores(DEEP.drawing(0.25), "fibre", 5)
    assert score["pressure error"] <= 0.1
    assert score["worst depth error"] <= 0.05
    assert score["pressure coverage"] >= 0.9


@pytest.mark.long
def test_an_inclinometer_has_bands_that_cover():
    score = scores(DEEP.drawing(0.25), "inclinometer", 5)
    assert min(score[f"{name} coverage"] for name in ("pressure", "moment", "force")) >= 0.9


def test_a_wrong_stiffness_is_covered():
    assert scores(DEEP.too_stiff(), "fibre", 2)["moment coverage"] < 0.3
    assert scores(DEEP.too_stiff(0.2), "fibre", 2)["moment coverage"] >= 0.9


def test_a_misplaced_strut_is_named_with_the_depth_that_fits():
    _, (message,) = as_built.solve(Wall(25, DEEP.stiffness, [2.2, 7, 12.1]), FIBRE)
    before, after = message.split(" but fits at ")
    assert before == "props[1] is given at 7"
    assert float(after.split(". ")[0]) == pytest.approx(6.7, abs=0.05)


@pytest.mark.parametrize("instrument", as_built.INSTRUMENTS)
def test_a_wall_as_drawn_raises_no_alarm(instrument):
    for seed in range(10):
        truth = as_built.random_wall(seed)
        wall = Wall(truth.length, truth.stiffness, list(truth.true_props))
        assert not as_built.solve(wall, truth.readings(instrument, seed))[1]


def test_stiffness_scales_the_forces_from_curvature_but_not_the_deflection():
    exact, doubted = (inverse.solve(replace(BUILT, stiffness_error=error), FIBRE) for error in (0, 0.1))
    assert half_width(doubted, "deflection") == pytest.approx(half_width(exact, "deflection"), rel=1e-3)
    for quantity in ("pressure", "shear", "moment"):
        expected = np.hypot(half_width(exact, quantity), 0.196 * exact.value(Z, quantity))
        assert half_width(doubted, quantity) == pytest.approx(expected, rel=0.01)


def test_stiffness_scales_the_deflection_from_moments_but_not_the_forces():
    moments = Readings("moment", FIBRE.depth, DEEP.stiffness * FIBRE.values, DEEP.stiffness * FIBRE.noise)
    exact, doubted = (inverse.solve(replace(BUILT, stiffness_error=error), moments) for error in (0, 0.05))
    assert doubted.prop_band == pytest.approx(exact.prop_band)
    assert half_width(doubted, "deflection")[2] == pytest.approx(0.098 * abs(exact.deflection(15)), rel=0.05)


@pytest.mark.parametrize("noise", [None, 3])
def test_a_known_force_finds_the_stiffness(noise):
    props = [2.2, Prop(6.7, DEEP.prop_forces[1], noise), 12.1]
    result = inverse.solve(replace(DEEP.too_stiff(0.2), props=props), FIBRE)
    low, high = result.stiffness_factor_band
    assert low < 1 / 1.2 < high < 1
    assert high - low < 0.784 / 3  # a third of the band that was given
    assert np.ptp(result.prop_band[:, 1]) <= 2 * 1.96 * (noise or 0) + 0.5


def test_a_known_pressure_does_not_find_the_stiffness():
    result = inverse.solve(replace(DEEP.too_stiff(0.2), known_pressure=[(0, 0), (25, 250)]), FIBRE)
    assert result.stiffness_factor_band == pytest.approx([0.608, 1.392], abs=1e-3)


def test_a_strut_is_at_one_depth_in_all_the_surveys():
    values = np.column_stack([DEEP.readings("fibre", seed).values for seed in range(30)])
    values += np.outer(DEEP.fibre.exact, np.linspace(-1, 0, 30))  # a load that grows from nothing
    values[100, 0] = np.nan
    with pytest.warns(AccuracyWarning, match="in survey '0', nor even the bending moment"):
        result = inverse.solve(DEEP.drawing(0.25), replace(FIBRE, values=values))
    assert result.prop_depths == pytest.approx(DEEP.true_props, abs=0.03)
    assert result.pressure_verdict(0) == "not determined" != result.pressure_verdict(-1)
    assert result.key_figures.peak_moment.determined[[0, -1]].tolist() == [False, True]


def test_units_do_not_move_the_struts(found):
    props = [Prop(1e3 * depth, depth_error=250) for depth in DEEP.drawn_props]
    readings = Readings("curvature", 1e3 * FIBRE.depth, FIBRE.values / 1e3, FIBRE.noise / 1e3)
    result = inverse.solve(Wall(25e3, 1e6 * DEEP.stiffness, props), readings)
    assert result.prop_depth_band / 1e3 == pytest.approx(found.prop_depth_band, abs=1e-3)


def test_the_band_of_shear_spans_the_jump_that_may_be_to_either_side(found):
    low, high = found.band(found.prop_depths[1], "shear")
    above, below = found.shear(found.prop_depths[1] + [-0.01, 0.01])
    assert high - low > above - below


def many(instrument):
    values = np.column_stack([DEEP.readings(instrument, seed).values for seed in range(100)])
    return replace(DEEP.readings(instrument, 0), values=values)


@pytest.mark.parametrize("instrument", as_built.INSTRUMENTS)
def test_the_key_figures_cover_the_truth(instrument):
    figures = inverse.solve(BUILT, many(instrument)).key_figures
    peak = np.abs(DEEP.moment).argmax()
    pairs = [(figures.peak_moment, DEEP.moment[peak]), (figures.peak_moment_depth, DEEP.grid[peak])]
    if instrument == "inclinometer":
        pairs.append((figures.largest_deflection, DEEP.inclinometer.exact.max()))
    for figure, truth in pairs:
        assert np.mean((figure.low < truth) & (truth < figure.high)) >= 0.88  # 95 %, less three deviations
    assert figures.peak_moment.determined.all()
    forces = zip(figures.prop_forces, DEEP.prop_forces, strict=True)
    assert np.mean([(force.low < truth) & (truth < force.high) for force, truth in forces]) >= 0.9
    assert np.mean(figures.prop_forces[1].determined == (instrument == "fibre")) >= 0.95


def test_a_meaningless_pressure_warns_only_when_it_is_asked_for():
    readings = DEEP.readings("inclinometer", 0)
    errors = readings.values - DEEP.inclinometer.exact
    result = inverse.solve(BUILT, replace(readings, values=readings.values + 7 * errors, noise=8 * readings.noise))
    assert result.key_figures.peak_moment.rough
    assert result.pressure_verdict() == "not determined"
    assert not result.to_dict()["pressure_determined"]
    with pytest.warns(AccuracyWarning, match="cannot determine the pressure"):
        result.pressure(10)


def test_the_command_leads_with_the_key_figures(soilpress, root, tmp_path):
    case = (root / "examples/strutted_wall.toml").read_text()
    doubts = "props = [{depth = 2.0, depth_error = 0.2}]\nstiffness_error = 0.1"
    (tmp_path / "case.toml").write_text(case.replace("props = [2.0]", doubts))
    run = soilpress("inverse", "case.toml", "--readings", root / "examples/strutted_wall.csv", "--plot", "out.png")
    labels = [line.split(":")[0] for line in run.out.split("95 % bands\n")[1].splitlines()[:7]]
    assert labels[:4] == ["Peak moment", "Depth of the peak moment", "Largest deflection", "Prop at 2"]
    assert labels[4:] == ["Pressure", "Depth of the prop drawn at 2", "EI over that given"]


def test_the_result_travels(found):
    stored = json.loads(json.dumps(pickle.loads(pickle.dumps(found)).to_dict(), allow_nan=False))
    assert stored["prop_depths"] == found.prop_depths.tolist()
    assert stored["key_figures"]["prop_forces"][0]["determined"] is True
    assert [prop["depth"] for prop in stored["wall"]["props"]] == [2, 7, 12]


@pytest.mark.long
def test_a_plan_carries_the_doubt(found):
    layout = replace(FIBRE, values=None)

    def planned(wall):
        return inverse.plan(wall, layout, lambda z: np.interp(z, DEEP.grid, DEEP.pressure))

    exact = planned(BUILT)
    assert planned(replace(BUILT, stiffness_error=0.2)).half_width(15, "moment") > 10 * exact.half_width(15, "moment")
    loose = planned(replace(BUILT, props=[Prop(depth, depth_error=0.25) for depth in DEEP.true_props]))
    assert loose.half_width(6.4, "moment") > exact.half_width(6.4, "moment")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Prop(2, depth_error=-1), "depth_error must be between"),
        (lambda: Wall(12, 1e5, [Prop(2, depth_error=250)]), "more than the wall's length"),
        (lambda: Wall(12, 1e5, stiffness_error=20), "a fraction of EI"),
        (lambda: Wall(20, 1e5, range(13), stiffness_error=0.1), "the limit is 12 props"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
