"""Sections that crack, and walls that shear."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from benchmarks import cracked_walls
from soilpress import AccuracyWarning, InputError, inverse
from soilpress.inverse import Prop, Readings, Section, Wall

L, Q, EI = 10.0, 40.0, 5e5
Z = np.linspace(0, L, 41)
FINE = np.linspace(0, L, 4001)
BILINEAR = Section([(3e-4, 150), (3e-4 + 600 / 1.75e5, 750)])
PINNED = {"head": "pinned", "toe": "pinned"}
ignoring_doubts = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")


def bilinear_curvature(moment):
    return moment / EI + np.sign(moment) * np.maximum(np.abs(moment) - 150, 0) * (1 / 1.75e5 - 1 / EI)


def between_pins(load=Q, curvature_of=bilinear_curvature):
    """Each quantity at Z, under a uniform pressure."""
    moment = load * FINE * (FINE - L) / 2
    slope = cumulative_trapezoid(curvature_of(moment), FINE, initial=0)
    slope -= np.trapezoid(slope, FINE) / L
    deflection = cumulative_trapezoid(slope, FINE, initial=0)
    found = {"moment": moment, "curvature": curvature_of(moment), "slope": slope, "deflection": deflection}
    return {name: values[::100] for name, values in found.items()}


def sharp(kind, values, **keywords):
    return Readings(kind, Z, values, noise=1e-4 * np.abs(values).max(), **keywords)


def test_the_curve_of_eurocode_2():
    section = Section.cracking(stiffness=5e5, cracked=1.75e5, moment=150)
    moment = np.array([75, 150, 160, 300, 1500])
    zeta = np.maximum(1 - (150 / moment) ** 2, 0)
    curvature = zeta * moment / 1.75e5 + (1 - zeta) * moment / 5e5
    assert section.curvature(-moment) == pytest.approx(-curvature, rel=3e-4)
    assert section.moment(section.curvature(moment)) == pytest.approx(moment)


@pytest.mark.parametrize("kind", ["deflection", "slope", "curvature", "moment", "strain"])
def test_a_cracked_span_from_each_kind_of_reading(kind):
    exact = between_pins()
    if kind == "strain":
        axial = 0.2 * np.abs(exact["curvature"])
        readings = sharp(kind, axial - 0.3 * exact["curvature"], offset=0.3, opposite=axial + 0.3 * exact["curvature"])
    else:
        readings = sharp(kind, exact[kind])
    result = inverse.solve(Wall(L, BILINEAR, **PINNED), readings)
    for name, values in exact.items():
        assert result.value(Z, name) == pytest.approx(values, abs=3e-3 * np.abs(values).max())
    assert result.pressure(5) == pytest.approx(Q, rel=0.02)
    uncracked = 5 - np.sqrt(25 - 2 * 150 / Q)
    assert np.array(result.cracked) == pytest.approx(np.array([[uncracked, L - uncracked]]), abs=0.03)
    assert np.abs(result.residuals[0]).max() < 4 * readings.noise[0]
    assert result.notes == ()


def test_the_start_of_cracking_is_not_taken_for_a_fibres_errors():
    wall = cracked_walls.random_wall(3)
    noise = np.random.default_rng(0).normal(0, 1e-5, len(wall.depth))
    result = inverse.solve(wall.drawing, Readings("curvature", wall.depth, wall.curvature + noise))
    assert result.gauge_errors[0].alike < 1e-6
    assert result.moment(wall.depth) == pytest.approx(wall.moment, abs=2e-3 * abs(wall.peak))


def test_fixed_ends_share_the_moment_as_the_wall_cracks():
    """The ends' moment is that at which the cracked wall's slope comes back to zero."""
    free = Q * FINE * (FINE - L) / 2
    trials = np.linspace(0, 500, 2001)
    turns = [np.trapezoid(bilinear_curvature(free + trial), FINE) for trial in trials]
    at_ends = np.interp(0, turns, trials)
    assert at_ends < 0.98 * Q * L**2 / 12
    readings = sharp("moment", (free + at_ends)[::100])
    values = np.where(np.abs(Z - 5) < 3.1, readings.values, np.nan)
    result = inverse.solve(Wall(L, BILINEAR, head="fixed", toe="fixed"), replace(readings, values=values))
    assert result.moment([0, L]) == pytest.approx(at_ends, rel=0.005)


@pytest.mark.parametrize("kind", ["deflection", "curvature"])
def test_a_straight_curve_gives_the_linear_answer(kind):
    values = between_pins(curvature_of=lambda moment: moment / EI)[kind]
    noisy = Readings(kind, Z, values + np.random.default_rng(0).normal(0, 0.01 * np.abs(values).max(), len(Z)))
    straight = Section([(1e-4, 1e-4 * EI), (1, EI)])
    linear, curved = (inverse.solve(Wall(L, each, **PINNED), noisy) for each in (EI, straight))
    for name, profile in linear.profiles(Z).items():
        assert curved.profiles(Z)[name] == pytest.approx(profile, abs=1e-6 * np.abs(profile).max())
    assert curved.cracked == ()
    assert linear.largest_curvature == pytest.approx(500 / EI, rel=0.01)
    assert "give a Section" in linear.notes[0]


def test_each_sign_and_each_depth_has_its_own_section():
    stiff_back = Section(BILINEAR.curve, opposite=[(1, EI)])
    wall = Wall(L, [(0, stiff_back), (4, BILINEAR), (7, EI)], **PINNED)
    moment = between_pins()["moment"]
    curvature = np.where((Z >= 4) & (Z < 7), bilinear_curvature(moment), moment / EI)
    result = inverse.solve(wall, sharp("curvature", curvature))
    assert result.moment(Z) == pytest.approx(moment, abs=0.5)
    assert np.array(result.cracked) == pytest.approx(np.array([[4, 7]]), abs=0.03)
    assert "wall.stiffness[1].curve" in [place for place, *_ in result.input_rows()]


def test_each_survey_is_a_first_loading():
    loads = [Q, 5, -Q / 2]
    values = np.column_stack([between_pins(load)["deflection"] for load in loads])
    with pytest.warns(AccuracyWarning, match="since fallen in survey '1'. It was taken as a first loading"):
        result = inverse.solve(Wall(L, BILINEAR, **PINNED), Readings("deflection", Z, values, noise=1e-6))
    assert result.key_figures.peak_moment.determined.tolist() == [True, False, True]
    assert result.moment(5) == pytest.approx(-12.5 * np.array(loads), rel=0.005)
    assert result.deflection(Z) == pytest.approx(values, abs=4e-6)
    assert [len(spans) for spans in result.cracked] == [1, 0, 1]
    stored = json.loads(json.dumps(pickle.loads(pickle.dumps(result)).to_dict(), allow_nan=False))
    assert Section(**stored["wall"]["stiffness"]) == BILINEAR


def test_the_band_carries_the_doubt_in_the_curve_and_a_known_force_removes_it():
    readings = sharp("curvature", between_pins()["curvature"])
    peak = inverse.solve(Wall(L, BILINEAR, stiffness_error=0.1, **PINNED), readings).key_figures.peak_moment
    assert [peak.low, peak.high] == pytest.approx([-500 * 1.196, -500 * 0.804], rel=0.005)
    too_stiff = Section(np.array(BILINEAR.curve) * [1, 1.25])
    found = inverse.solve(Wall(L, too_stiff, [Prop(0, 200, noise=1)], toe="pinned", stiffness_error=0.3), readings)
    assert found.stiffness_factor == pytest.approx(0.8, rel=0.02)


def test_the_end_of_the_curve_and_a_single_face_are_warned_of():
    curvature = between_pins()["curvature"]
    short = Section([(3e-4, 150), (3e-4 + 100 / 1.75e5, 250)])
    with pytest.warns(AccuracyWarning, match="passes the end of the section's curve between the depths 1.4. and 8.5"):
        assert inverse.solve(Wall(L, short, **PINNED), sharp("curvature", curvature)).moment(5) == pytest.approx(
            -500, 1e-3
        )
    with pytest.warns(AccuracyWarning, match="is of one face, but the wall has cracked"):
        inverse.solve(Wall(L, BILINEAR, **PINNED), sharp("strain", -0.3 * curvature, offset=0.3))


@pytest.mark.parametrize(("instrument", "most"), [("gauges", 0.05), ("probe", 0.1)])
def test_random_walls_that_crack(instrument, most):
    score = cracked_walls.score(instrument, range(100, 106))
    assert score.worst < most
    assert min(score.moment_covered, score.pressure_covered) > 0.9


@ignoring_doubts
def test_a_plan_is_that_of_the_cracked_wall():
    layout = Readings("curvature", Z, noise=2e-5)
    planned = inverse.plan(Wall(L, BILINEAR, **PINNED), layout, lambda _: Q).half_width(5, "moment")
    values = between_pins()["curvature"][:, None] + np.random.default_rng(1).normal(0, 2e-5, (len(Z), 5))
    band = inverse.solve(Wall(L, BILINEAR, **PINNED), replace(layout, values=values)).band(5, "moment")
    assert planned == pytest.approx(np.median(np.ptp(band, axis=0)) / 2, rel=0.2)
    assert planned < 0.7 * inverse.plan(Wall(L, EI, **PINNED), layout, lambda _: Q).half_width(5, "moment")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Section([]), "pairs of curvature and moment"),
        (lambda: Section([3e-4, 150]), "pairs of curvature and moment"),
        (lambda: Section([(0, 0)]), "both rise"),
        (lambda: Section([(3e-4, 150), (2e-3, 150)]), "both rise"),
        (lambda: Section([(3e-4, 150), (1, 151)]), "before it yields"),
        (lambda: Section([(3e-4, np.nan)]), "curve"),
        (lambda: Section([(1e-308, 150), (2e-3, 450)]), "rises by only 1e-308"),
        (lambda: Section([(3e-4, 150)], opposite=[(1e-4, 1e-320)]), "opposite rises by only"),
        (lambda: Section.cracking(1e5, 2e5, 100), "EI after cracking"),
        (lambda: Wall(L, [(1, BILINEAR)]), "start at depth 0"),
        (lambda: Wall(L, [BILINEAR]), "stiffness"),
        (lambda: Wall(L, EI, shear_stiffness=0), "shear_stiffness"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_swapped_columns_are_warned_of():
    with pytest.warns(AccuracyWarning, match="a curvature and then a moment"):
        Section([(150, 3e-4), (450, 2e-3)])


def test_a_case_in_other_units(soilpress):
    exact = between_pins()
    Path("case.toml").write_text(f"""
length_unit = "mm"
force_unit = "N"
[wall]
length = "10 m"
head = "pinned"
toe = "pinned"
shear_stiffness = "2000 MN/m"
stiffness = [
  [0, {{ curve = [["3e-4 1/m", "150 kN m/m"], ["{3e-4 + 600 / 1.75e5} 1/m", "750 kN m/m"]] }}],
  ["9.5 m", {{ stiffness = "500 MN m^2/m", cracked = "175 MN m^2/m", moment = "150 kN m/m" }}],
]
[[readings]]
kind = "curvature"
depth = {(1e3 * Z).tolist()}
values = {(exact["curvature"] / 1e3).tolist()}
noise = 1e-10
""")
    run = soilpress("inverse", "case.toml", "--json")
    stored = json.loads(run.out)
    assert stored["key_figures"]["peak_moment"]["value"] == pytest.approx(-500e3, rel=1e-3)
    assert stored["wall"]["shear_stiffness"] == pytest.approx(2e6)
    assert "Cracked: 8" in soilpress("inverse", "case.toml").out


@pytest.mark.long
def test_the_example(soilpress, root):
    run = soilpress("inverse", root / "examples/cracked_wall.toml", "--json", "--report", "page.html")
    peak = json.loads(run.out)["key_figures"]["peak_moment"]
    assert peak["value"] == pytest.approx(-1140, rel=0.05)  # as simulated
    page = Path("page.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("first loading", "averaged over stretches of 0.12 m", "stiffness.cracked"))


@pytest.mark.parametrize("kind", ["deflection", "slope"])
def test_timoshenkos_propped_cantilever(kind):
    """Shear moves load from the fixed head to the pin: R = 3qL/8 (1 + 4f) / (1 + 3f), f = EI / GA L²."""
    shear_stiffness = 1e5
    f = EI / (shear_stiffness * L**2)
    reaction = 3 * Q * L / 8 * (1 + 4 * f) / (1 + 3 * f)
    moment = np.polynomial.Polynomial([L, -1]) ** 2 * Q / 2 - reaction * np.polynomial.Polynomial([L, -1])
    deflection = moment.integ(2) / EI - (moment - moment(0)) / shear_stiffness
    assert deflection(L) == pytest.approx(0, abs=1e-12)
    values = {"deflection": deflection, "slope": deflection.deriv()}[kind](Z)
    wall = Wall(L, EI, head="fixed", toe="pinned", shear_stiffness=shear_stiffness)
    result = inverse.solve(wall, sharp(kind, values))
    assert result.moment(Z) == pytest.approx(moment(Z), abs=0.5)
    assert result.value(Z, "curvature") == pytest.approx(moment(Z) / EI, abs=0.5 / EI)
    # One factor scales both stiffnesses, so it scales every force and leaves the shape.
    doubted = inverse.solve(replace(wall, stiffness_error=0.1), sharp(kind, values))
    assert np.ptp(doubted.band(Z, "moment"), axis=0) / 2 == pytest.approx(0.196 * np.abs(moment(Z)), abs=0.5)


def test_a_force_that_hangs_on_shear_is_not_determined():
    wall = cracked_walls.random_wall(11)
    props = wall.drawing.props
    stiffness, shear_stiffness = 2e5, 2e5 / (wall.depth[-1] / 50) ** 2
    bent = cumulative_trapezoid(cumulative_trapezoid(wall.moment, wall.depth, initial=0), wall.depth, initial=0)
    depth = wall.depth[::40]
    values = (bent / stiffness - wall.moment / shear_stiffness)[::40]
    readings = Readings("deflection", depth, values, noise=3e-6)
    plain = Wall(depth[-1], stiffness, props)
    with pytest.warns(AccuracyWarning) as caught:
        forces = inverse.solve(plain, readings).key_figures.prop_forces
    assert any("usual shear_stiffness" in str(each.message) for each in caught)
    true = inverse.solve(replace(plain, shear_stiffness=shear_stiffness), readings).prop_forces
    assert true.sum() == pytest.approx(np.trapezoid(wall.pressure, wall.depth), rel=0.05)
    assert all(each.low <= force <= each.high or not each.determined for each, force in zip(forces, true, strict=True))
