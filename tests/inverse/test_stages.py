"""A wall through its construction."""

import pickle
from dataclasses import replace
from datetime import date, datetime
from functools import cache

import numpy as np
import pytest

from benchmarks import ground, stages
from soilpress import AccuracyWarning, InputError, inverse
from soilpress.inverse import Prop, Readings, Section, Stage, Wall

pytestmark = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")

Z = np.linspace(0.25, 9.75, 20)
WEEKS = ["2025-03-03", "2025-03-10", "2025-03-17", "2025-03-24"]


def spans(props_in_each, names=WEEKS):
    """The moments of a pinned span of 10 under a pressure of 10, less those of a force of 40 at each prop."""
    moments = [
        5 * Z * (Z - 10) + sum(4 * np.minimum(Z, depth) * (10 - np.maximum(Z, depth)) for depth in props)
        for props in props_in_each
    ]
    errors = np.random.default_rng(0).normal(0, 0.05, (len(Z), len(moments)))
    return Readings("moment", Z, np.transpose(moments) + errors, noise=0.05, names=names)


def span(*stages, **keywords):
    return Wall(10, 1e5, head="pinned", toe="pinned", stages=stages, **keywords)


def stages_of(*starts, names=WEEKS):
    wall = span(*(Stage(start) for start in starts))
    return inverse.solve(wall, spans([[]] * len(names), names)).history["stage"].tolist()


@cache
def steel_job():
    return stages.job(8, cracks=False)


def test_a_prop_has_a_force_only_while_it_is_in_place():
    wall = span(Stage(WEEKS[1], props=[7]), Stage(WEEKS[2], props=[3, 7]), Stage(WEEKS[3], props=[3]))
    result = inverse.solve(wall, spans([[], [7], [3, 7], [3]]))
    in_place = np.array([[0, 1, 1, 0], [0, 0, 1, 1]], bool)
    assert result.prop_depths.tolist() == [7, 3]
    assert not result.prop_forces[~in_place].any()
    assert not result.prop_band[:, ~in_place].any()
    assert (np.abs(result.prop_forces - 40) < np.ptp(result.prop_band, axis=0) / 2)[in_place].all()
    assert result.prop_forces[in_place] == pytest.approx(40, rel=0.05)
    assert result.history["prop_at_7_verdict"].tolist() == ["not in place", "determined", "determined", "not in place"]
    assert not result.warnings


@pytest.mark.parametrize("instrument", ["gauges", "probe", "stated"])
def test_each_survey_of_an_elastic_wall_gives_what_it_gives_alone(instrument):
    job = steel_job()
    surveys = [0, 3, 7]
    readings = job.probe(0) if instrument == "probe" else job.gauges(0)

    def of(columns):
        faces = {face: getattr(readings, face) for face in ("values", "opposite")}
        faces = {face: values[:, columns] for face, values in faces.items() if values is not None}
        noise = 4e-6 if instrument == "stated" else None
        return replace(readings, **faces, noise=noise, names=[job.names[column] for column in columns])

    together = inverse.solve(job.wall, of(surveys))
    depth = np.linspace(0, 20, 31)
    for column, survey in enumerate(surveys):
        stage = job.wall.stages[survey]
        alone = inverse.solve(Wall(20, stages.STEEL, stage.props, jumps=[stages.CLAY, stage.dig_level]), of([survey]))
        for name, values in alone.profiles(depth).items():
            rounding = 1e-6 * np.abs(values).max()
            assert together.profiles(depth)[name][:, column] == pytest.approx(values[:, 0], abs=rounding)
        for name in alone.history.columns.keys() - {"stage", "dig_level"}:
            assert together.history.columns[name][column] == pytest.approx(alone.history.columns[name][0])
        assert together.pressure_uncertainty[column] == pytest.approx(alone.pressure_uncertainty[0], rel=1e-6)


def test_what_a_stage_leaves_out_carries_on():
    first = {"loads": [(2, 5)], "head_moment": 3, "kinks": [4], "known_pressure": [(0, 0), (10, 4)], "axial_load": 50}
    second = {"loads": [], "unloaded": [(0, 1)], "jumps": [6]}
    readings = spans([[]] * 4)
    result = inverse.solve(span(Stage(WEEKS[1], **first), Stage(WEEKS[3], **second), props=[5]), readings)
    for survey, keywords in enumerate([{}, first, first, first | second]):
        alone = inverse.solve(span(props=[5], **keywords), Readings("moment", Z, readings.values[:, survey], 0.05))
        assert result.profiles(Z)["pressure"][:, survey] == pytest.approx(alone.profiles(Z)["pressure"], abs=1e-6)


@pytest.mark.parametrize("level", [4, 4 + 1e-13])
def test_a_dig_level_is_a_jump(level):
    readings = spans([[]] * 4)
    dug, named = (inverse.solve(span(**keywords), readings) for keywords in ({"dig_level": level}, {"jumps": [4]}))
    assert np.array(dug.band(Z)) == pytest.approx(np.array(named.band(Z)))
    assert inverse.solve(span(dig_level=level, jumps=[4]), readings).pressure(Z) == pytest.approx(named.pressure(Z))


@pytest.mark.parametrize(
    "start",
    [
        "2025-03-10",
        "2025-03-04",
        "2025-03-03 00:01",
        date(2025, 3, 9),
        datetime(2025, 3, 10),
        np.datetime64("2025-03-05"),
    ],
)
def test_a_stage_starts_with_the_first_survey_on_or_after_its_date(start):
    assert stages_of(start) == [0, 1, 1, 1]


def test_stages_follow_dates_and_names():
    assert stages_of("2024-01-01", "2025-03-11", "2025-03-12", "2030-01-01") == [1, 1, 3, 3]
    assert stages_of("2025-03-11", names=WEEKS[::-1]) == [1, 1, 0, 0]
    assert stages_of("2025-03-11", names=["3 March 2025", "IN1 17.03.2025"]) == [0, 1]
    assert stages_of("half", "all", names=["zero", "half", "hold", "all"]) == [0, 1, 1, 2]
    steps = ["2025-03-03 a", "2025-03-03 b", "2025-03-04 c"]
    assert stages_of("2025-03-03", steps[1], "2025-03-04", names=steps) == [1, 2, 3]


@pytest.mark.parametrize(
    ("starts", "names", "words"),
    [
        (["2025-03-10", "2025-03-05"], WEEKS, r"out of order: stages\[1\] starts at '2025-03-05'"),
        (["2025-03-05", "2025-03-05"], WEEKS, "out of order"),
        (["b", "a"], ["a", "b"], "out of order"),
        (["weak 2"], ["week 1", "week 2"], "no survey has that name: they are 'week 1', 'week 2'"),
        (["10/03/2025"], WEEKS, "A date is written as"),
        (["2025-03-10"], ["2025-03-01", "week 2"], "the survey 'week 2' has no date"),
        (["2025-03-10"], ["1/3/2025", "2/4/2025"], "give day_first"),
        ([3], WEEKS, "start must be a date, or the name of a survey"),
        ([np.datetime64("NaT", "D")], WEEKS, "start must be a date"),
    ],
)
def test_a_start_that_cannot_be_placed_says_why(starts, names, words):
    with pytest.raises(InputError, match=words):
        stages_of(*starts, names=names)


def test_the_readers_day_first_dates_the_surveys(tmp_path):
    rows = "".join(f"{depth},{moment},{moment}\n" for depth, moment in zip(Z, 5 * Z * (Z - 10), strict=True))
    path = tmp_path / "wall.csv"
    path.write_text(f"depth (m),1/3/2025 (kN m/m),2/4/2025 (kN m/m)\n{rows}")
    for day_first, expected in ((True, [0, 1]), (False, [0, 0])):
        readings = inverse.read_readings(path, "moment", "m", "kN", day_first=day_first, noise=0.1)
        assert inverse.solve(span(Stage("2025-03-10")), readings).history["stage"].tolist() == expected


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"props": [12]}, r"stages\[1\]: props has the depth 12"),
        ({"props": [10]}, r"stages\[1\]: props has an unknown force at the same depth"),
        ({"dig_level": -1}, r"stages\[1\]: dig_level"),
        ({"loads": [1, 2, 3]}, r"stages\[1\]: loads must be pairs"),
    ],
)
def test_a_stage_is_checked_as_a_wall_is(keywords, words):
    with pytest.raises(InputError, match=words):
        span(Stage("a"), Stage("b", **keywords))


def test_a_plan_takes_one_stage():
    with pytest.raises(InputError, match="plan is for one state"):
        inverse.plan(span(Stage("a")), Readings("moment", Z, noise=1), pressure=10)


@pytest.mark.parametrize("forces", [[np.nan, 39.5, 40.5, np.nan], [0, 39.5, 40.5, 99], [39.5, 40.5]])
def test_a_load_cell_counts_only_while_its_prop_is_in_place(forces):
    wall = span(Stage(WEEKS[1], props=[Prop(7, forces, noise=0.01)]), Stage(WEEKS[3], props=[]))
    result = inverse.solve(wall, spans([[], [7], [7], []]))
    assert result.prop_forces[0] == pytest.approx([0, 39.5, 40.5, 0], abs=0.02)


@pytest.mark.parametrize("forces", [[1], [1, 2, 3]])
def test_a_list_of_forces_must_fit_the_surveys(forces):
    with pytest.raises(InputError, match=f"the prop at 7 is a list of {len(forces)}, .* but needs 2: .* Write nan"):
        inverse.solve(span(Stage(WEEKS[2], props=[Prop(7, forces, noise=1)])), spans([[]] * 4))


def test_props_are_sought_in_the_surveys_that_have_them():
    readings = spans([[], [7.2], [2.9, 7.2], [2.9]])

    def solved(error):
        upper, lower = Prop(3, depth_error=error), Prop(7, depth_error=error)
        changes = [Stage(WEEKS[1], props=[lower]), Stage(WEEKS[2], props=[upper, 7]), Stage(WEEKS[3], props=[3])]
        return inverse.solve(span(*changes), readings)

    assert solved(0.2).prop_depths == pytest.approx([7.2, 2.9], abs=0.02)
    with pytest.warns(AccuracyWarning, match="the prop at 7 is given at 7 but fits at 7.2"):
        as_drawn = solved(0)
    assert as_drawn.key_figures.peak_moment.determined.tolist() == [True, False, False, False]


CURVE = Section([(1e-3, 50), (6e-3, 150)], opposite=[(1e-3, 50), (5e-3, 150)])


def cycled(pressures, names, stiffness=CURVE, **keywords):
    """Solve the exact curvatures of a span whose sections unload along their secants. Also return the moments."""
    moments = np.outer(Z * (Z - 10) / 2, pressures)
    reached = np.where(moments > 0, np.maximum.accumulate(moments, 1), np.minimum.accumulate(moments, 1))
    order = np.argsort(names)[::-1] if names[0] in WEEKS else slice(None)  # the newest is first
    curvatures = (CURVE.curvature(reached) * moments / reached)[:, order]
    readings = Readings("curvature", Z, curvatures, noise=2e-6, names=np.array(names)[order].tolist())
    return inverse.solve(replace(span(Stage(names[0]), **keywords), stiffness=stiffness), readings), moments[:, order]


def test_a_section_unloads_and_reloads_along_its_secant():
    result, moments = cycled([3, 9, 2, 6, -3, -7, 11, -5], list("abcdefgh"))
    assert result.moment(Z) == pytest.approx(moments, abs=0.5)
    assert not result.warnings
    # The moment passes 50 where z (10 - z) = 100 / p.
    tops = [spans[0][0] if spans else None for spans in result.cracked]
    assert tops == pytest.approx([None, *[1.273] * 5, 1.011, 1.011], abs=0.03)
    assert pickle.loads(pickle.dumps(result)).moment(Z) == pytest.approx(result.moment(Z))


def test_a_section_remembers_in_order_of_date():
    result, moments = cycled([3, 9, 2, 6], WEEKS)
    assert result.moment(Z) == pytest.approx(moments, abs=0.5)
    assert [bool(spans) for spans in result.cracked] == [True, True, True, False]


def test_a_doubt_in_the_stiffness_scales_what_is_remembered():
    result, moments = cycled([9, 2], list("ab"), stiffness_error=0.1)
    low, high = result.band(Z[10], "moment")
    assert (high - low) / 2 == pytest.approx(0.196 * np.abs(moments[10]), rel=0.03)


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.long), pytest.param(2, marks=pytest.mark.long)])
def test_a_pile_that_is_half_unloaded_is_within_six_per_cent(seed):
    concrete = 4.8e5, 1.6e5, 120
    beam = ground.CrackingBeam(16, *concrete)
    springs = (1e4 + 5e3 * seed) * beam.depth * beam.widths
    rng = np.random.default_rng(seed)
    depth = np.linspace(0.5, 15.5, 16)
    loads = [100, 200, 100]
    strains, peaks = [], []
    for load in loads:
        moment = beam.settle(lambda w, load=load: (load * (beam.depth == 0) - springs * w, springs))
        strains.append(-0.3 * np.interp(depth, beam.depth, beam.curvature(moment)))
        peaks.append(moment.max())
    front, back = np.array([strains, np.negative(strains)]).mT + rng.normal(0, 3e-6, (2, 16, 3))
    steps = [Stage(str(number), loads=[(0, load)]) for number, load in enumerate(loads)]
    wall = Wall(16, Section.cracking(*concrete), stages=steps)
    result = inverse.solve(wall, Readings("strain", depth, front, offset=0.3, opposite=back))
    assert result.key_figures.peak_moment.value == pytest.approx(peaks, rel=0.06)
    assert wall.stiffness.moment(-strains[-1] / 0.3).max() > 1.1 * peaks[-1]  # as a first loading, it would not be


def test_the_band_of_a_preload_that_hardly_bends_the_wall_seldom_collapses():
    """Hetenyi's long beam under a jack, which a probe can hardly see."""
    decay = (4e4 / (4 * 3e5)) ** 0.25
    depth = np.arange(0, 24.1, 0.5)
    x = decay * np.abs(depth - 12)
    exact = -100 * decay / (2 * 4e4) * np.exp(-x) * (np.cos(x) + np.sin(x))
    steps = np.random.default_rng(0).normal(0, 7e-5, (len(depth), 6))
    readings = Readings("deflection", depth, exact[:, None] + np.cumsum(steps, 0)[::-1], errors="accumulating")
    figures = inverse.solve(Wall(24, 3e5, props=[12]), readings).key_figures
    for figure, truth in ((figures.prop_forces[0], 100), (figures.peak_moment, 100 / (4 * decay))):
        outer = np.maximum(-figure.low, figure.high)
        assert (1.5 * outer < truth).sum() <= 1  # as benchmarks.sites defines a collapse; unwidened, half or more do


@pytest.mark.long
def test_a_cracked_wall_with_props_needs_its_earlier_surveys():
    job = stages.job(8)
    readings = job.gauges(0)
    truth = job.truths[-1]
    whole = inverse.solve(job.wall, readings)
    last = replace(readings, values=readings.values[:, -1:], opposite=readings.opposite[:, -1:], names=job.names[-1:])
    alone = inverse.solve(job.wall, last)
    errors = [np.abs(each.moment(truth.depth)[:, -1] - truth.moment).max() for each in (whole, alone)]
    assert errors[0] < errors[1] / 2
    assert [any("bent before is not known" in note for note in each.notes) for each in (whole, alone)] == [False, True]
