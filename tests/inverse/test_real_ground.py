"""Reactions that gather, ends that the readings contradict, axial loads and lasting loads."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks import ground, sites
from soilpress import AccuracyWarning, InputError, inverse
from soilpress.inverse import Readings, Section, Wall

EI, SPRINGS, LOAD = 2e5, 2e4, 200
DECAY = (SPRINGS / (4 * EI)) ** 0.25
Z = np.linspace(0.25, 19.75, 40)
ignoring_doubts = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")


def moments(truth, noise=1.0):
    depth = np.linspace(0.25, truth.depth[-1] - 0.25, 40)
    exact = np.interp(depth, truth.depth, truth.moment)
    return Readings("moment", depth, exact + np.random.default_rng(0).normal(0, noise, len(depth)))


def surveyed(truth, noise=3e-5):
    depth = truth.depth[::-5]
    errors = np.cumsum([0, *np.random.default_rng(0).normal(0, noise, len(depth) - 1)])
    return Readings("deflection", depth, truth.deflection[::-5] - truth.deflection[-1] + errors, errors="accumulating")


def peak_of(truth):
    return truth.moment[np.abs(truth.moment).argmax()]


@pytest.mark.parametrize("is_guided", [False, True])
def test_the_benchmarks_beam_is_hetenyis(is_guided):
    beam = ground.Beam(30, EI, is_guided=is_guided)
    moment = beam.settle(lambda w: (LOAD * (beam.depth == 0) - SPRINGS * beam.widths * w, SPRINGS * beam.widths))
    x = DECAY * beam.depth
    exact = LOAD / DECAY * np.exp(-x) * ((np.sin(x) - np.cos(x)) / 2 if is_guided else np.sin(x))
    assert moment == pytest.approx(exact, abs=0.3)  # the springs are lumped, which errs by (0.1 DECAY)²


def test_a_known_load_on_a_long_pile_is_not_taken_for_error():
    exact = LOAD / DECAY * np.exp(-DECAY * Z) * np.sin(DECAY * Z)
    readings = Readings("moment", Z, exact + np.random.default_rng(0).normal(0, 1, len(Z)))
    result = inverse.solve(Wall(20, EI, loads=[(0, LOAD)]), readings)
    peak = result.key_figures.peak_moment
    assert peak.determined
    assert peak.low < LOAD / DECAY * np.exp(-np.pi / 4) / np.sqrt(2) < peak.high < 1.03 * peak.low
    assert result.noise[0] == pytest.approx(1, rel=0.4)  # three standard errors


@pytest.mark.parametrize("site", ["wall on rock", "pile in rock"])
@pytest.mark.parametrize("seed", range(2))
def test_a_reaction_at_rock_is_neither_an_error_nor_a_spike(site, seed):
    truth = sites.truths(site, seed)[-1]
    peak = inverse.solve(sites.drawing(truth), moments(truth)).key_figures.peak_moment
    assert peak.determined
    assert peak.value == pytest.approx(peak_of(truth), rel=0.03)


def test_a_probe_and_a_load_cell_show_a_misplaced_strut():
    truth = sites.truths("wall", 2)[-1]
    ((depth, force),) = truth.props.items()
    wall = replace(sites.drawing(truth), props=[inverse.Prop(depth - 1, force, noise=10)])
    with pytest.warns(AccuracyWarning, match=f"is given at {depth - 1:g} but fits at"):
        inverse.solve(wall, surveyed(truth))


@pytest.mark.parametrize("has_load_cell", [False, True])
def test_a_slab_above_rock_is_not_called_misplaced(has_load_cell):
    beam = ground.Beam(16, 1.5e5)
    soil = np.where(beam.depth < 10.05, [[30], [0], [2e4]], [[38], [400], [8e5]])
    site = ground.Excavation(beam, soil, water=3, surcharge=15, layers=[10.05])
    for depth in 2, 5.5:
        site.dig(depth + 1)
        site.install(depth, 100, 6e4)
    site.dig(9.5)
    site.install(9, 1, 4e5)
    site.remove(5.5)
    truth = site.settled()
    head = Readings("deflection", [0], [truth.deflection[0]], noise=1e-3)
    strut = inverse.Prop(2, truth.props[2], noise=10) if has_load_cell else 2
    result = inverse.solve(replace(sites.drawing(truth), props=[strut, 9], shear_stiffness=1e12), surveyed(truth), head)
    assert not result.warnings
    assert result.key_figures.peak_moment.determined


def test_a_jack_at_a_piles_head_is_no_spike():
    truth = sites.truths("pile in rock", 2)[-1]
    wall = replace(sites.drawing(truth), loads=(), props=[0], unloaded=())
    (force,) = inverse.solve(wall, moments(truth)).key_figures.prop_forces
    assert force.determined
    assert force.low < -truth.head_load < force.high


@pytest.mark.parametrize("seed", range(3))
def test_a_toe_that_has_turned_is_named(seed):
    truth = sites.truths("wall", seed)[-1]
    turned = truth._replace(deflection=truth.deflection + 2e-3 * (truth.depth[-1] - truth.depth))
    with pytest.warns(AccuracyWarning) as caught:
        result = inverse.solve(replace(sites.drawing(truth), toe="fixed"), surveyed(turned))
    assert any('toe is "fixed", but the toe has turned' in str(each.message) for each in caught)
    assert not result.key_figures.peak_moment.determined


def test_a_capped_pile_is_guided_and_not_fixed():
    truth = sites.truths("pile", 0, is_guided=True)[-1]
    wall = replace(sites.drawing(truth), head="guided")
    for readings in surveyed(truth), moments(truth):
        result = inverse.solve(wall, readings)
        assert result.deflection(0) == pytest.approx(truth.deflection[0] - truth.deflection[-1], rel=0.05)
        low, high = result.band(0, "moment")
        assert low < truth.moment[0] < high < 0
    for head, readings in ("fixed", surveyed(truth)), ("free", moments(truth)):
        with pytest.warns(AccuracyWarning) as caught:
            result = inverse.solve(replace(wall, head=head), readings)
        assert any(f'head is "{head}"' in each and '"guided"' in each for each in result.warnings), caught
        assert not result.key_figures.peak_moment.determined


@pytest.mark.parametrize("kind", ["deflection", "moment"])
def test_a_guided_end_is_the_middle_of_a_span(kind):
    z = np.linspace(0, 5, 21)
    deflection = 15 * np.polynomial.Polynomial([0, 1000, 0, -20, 1]) / (24 * EI)
    values = {"deflection": deflection, "moment": EI * deflection.deriv(2)}[kind](z)
    for wall, depth in (Wall(5, EI, head="pinned", toe="guided"), z), (Wall(5, EI, head="guided", toe="pinned"), 5 - z):
        result = inverse.solve(wall, Readings(kind, depth, values, 1e-6 * np.abs(values).max()))
        assert result.pressure(2.5) == pytest.approx(15, rel=0.01)
        assert result.deflection(depth) == pytest.approx(deflection(z), abs=1e-6)
    with pytest.raises(InputError, match="free the toe"):
        Wall(5, EI, toe="guided", toe_moment=1)


@pytest.mark.parametrize("axial_load", [8000, -8000])
@pytest.mark.parametrize("kind", ["deflection", "curvature"])
def test_timoshenkos_beam_column(kind, axial_load):
    """Between pins under a uniform pressure q, the moment is q (1 - cos k(z - L/2) / cos(kL/2)) / k²."""
    z = np.linspace(0, 10, 41)
    k = np.sqrt(complex(axial_load / EI))
    moment = (15 * (1 - np.cos(k * (z - 5)) / np.cos(5 * k)) / k**2).real
    values = {"curvature": moment / EI, "deflection": (15 * z * (z - 10) / 2 - moment) / axial_load}[kind]
    wall = Wall(10, EI, head="pinned", toe="pinned", axial_load=axial_load)
    result = inverse.solve(wall, Readings(kind, z, values, 1e-5 * np.abs(values).max()))
    assert result.pressure([2, 5]) == pytest.approx(15, rel=0.01)
    assert result.shear(0) == pytest.approx(-75, rel=0.01)
    assert result.moment(z) == pytest.approx(moment, abs=0.3)


def test_the_force_on_a_pile_with_an_axial_load():
    truth = sites.truths("pile", 1, axial_load=4000)[-1]
    wall = replace(sites.drawing(truth), loads=(), props=[0])
    readings = replace(moments(truth, noise=0.1), noise=0.1)
    assert abs(inverse.solve(wall, readings).prop_forces[0]) > 1.05 * truth.head_load
    result = inverse.solve(replace(wall, axial_load=4000), readings)
    assert result.prop_forces[0] == pytest.approx(-truth.head_load, rel=0.02)
    assert "assumes that the toe does not turn" in result.notes[0]
    with pytest.raises(InputError, match="grows without bound"):
        inverse.solve(replace(wall, axial_load=4e9), readings)


def test_a_lasting_load_on_eurocode_2s_curve():
    section = Section.cracking(5e5, 1.75e5, 150, beta=0.5)
    z = np.linspace(0, 10, 31)
    moment = 9 * z * (z - 10)
    zeta = np.where(moment < -150, 1 - 0.5 * (150 / np.minimum(moment, -150)) ** 2, 0)
    curvature = moment * (zeta / 1.75e5 + (1 - zeta) / 5e5)
    assert section.curvature(moment) == pytest.approx(curvature, rel=3e-4)
    assert Section.cracking(**section.to_dict()) == section
    result = inverse.solve(Wall(10, section, head="pinned", toe="pinned"), Readings("curvature", z, curvature, 1e-6))
    assert result.moment(5) == pytest.approx(-225, rel=0.003)
    with pytest.raises(InputError, match="beta"):
        Section.cracking(5e5, 1.75e5, 150, beta=50)


def test_a_survey_in_a_series_says_that_its_movement_is_too_small():
    truth = sites.truths("wall", 0)[-1]
    values = [surveyed(truth._replace(deflection=share * truth.deflection)).values for share in (0, 1)]
    readings = replace(surveyed(truth), values=np.transpose(values), names=["early", "late"])
    with pytest.warns(AccuracyWarning, match="in survey 'early', nor even the bending moment") as caught:
        result = inverse.solve(sites.drawing(truth), readings)
    assert caught[0].filename == __file__
    assert result.key_figures.peak_moment.determined.tolist() == [False, True]


def test_the_printout_and_the_report_give_the_datum_and_the_baseline(soilpress):
    truth = sites.truths("pile", 0, axial_load=500, is_guided=True)[-1]
    readings = surveyed(truth)
    Path("case.toml").write_text(f"""
length_unit = "m"
force_unit = "kN"
per_length = false
[wall]
length = {truth.depth[-1]}
stiffness = {truth.stiffness}
head = "guided"
axial_load = "0.5 MN"
loads = [[0, {truth.head_load}]]
jumps = {truth.jumps}
[[readings]]
kind = "deflection"
errors = "accumulating"
depth = {readings.depth.tolist()}
values = {readings.values.tolist()}
""")
    run = soilpress("inverse", "case.toml", "--report", "page.html")
    for text in run.out, Path("page.html").read_text(encoding="utf-8"):
        assert "the change since the baseline" in text
        assert "it is relative to the probe" in text
    assert json.loads(soilpress("inverse", "case.toml", "--json").out)["wall"]["axial_load"] == pytest.approx(500)


@ignoring_doubts
@pytest.mark.parametrize("cracks", [False, True])
@pytest.mark.parametrize("instrument", sites.INSTRUMENTS)
def test_a_wall_that_has_not_moved_has_finite_figures_and_fits(instrument, cracks):
    truth = sites.truths("wall", 0)[-1]
    readings = sites.INSTRUMENTS[instrument](truth, np.random.default_rng(0))
    still = replace(readings, values=0 * readings.values, opposite=None)
    stiffness = Section.cracking(1.3e6, 3.6e5, 310) if cracks else truth.stiffness
    result = inverse.solve(replace(sites.drawing(truth), stiffness=stiffness), still)
    assert not any("does not fit" in each for each in result.warnings)
    assert json.dumps(result.to_dict(), allow_nan=False)
    assert result.key_figures.peak_moment.value == 0
