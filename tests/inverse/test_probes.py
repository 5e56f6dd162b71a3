"""Raw surveys and loggers of another wall, and the faults that they come with."""

import warnings

import numpy as np
import pytest

from soilpress import AccuracyWarning, InputError, inverse
from tests.inverse.other_wall import DATES, Casing

FORMATS = {"rst": {}, "geokon": {"depth_unit": "ft"}, "dux": {}, "sisgeo": {}}


@pytest.fixture
def read(tmp_path):
    def run(text, zero=None, kind="deflection", **options):
        (tmp_path / "now").write_text(text, encoding="utf-8")
        if zero:
            (tmp_path / "zero").write_text(zero, encoding="utf-8")
            options["baseline"] = "zero"
        return inverse.read_readings(tmp_path / "now", kind, "m", **options)

    return run


def assert_moved(readings, casing, loads):
    expected = np.squeeze([casing.deflection(load) for load in loads]).T
    np.testing.assert_allclose(readings.depth, casing.depth, atol=1e-9)
    np.testing.assert_allclose(readings.values, expected, atol=1e-7)  # 35 steps, each rounded to 1e-9 m
    assert readings.errors == "accumulating"


def with_cell(text, line, place, cell):
    rows = [row.split(",") for row in text.split("\n")]
    rows[line][place] = cell
    return "\n".join(map(",".join, rows))


def without_line(text, line):
    return "\n".join(np.delete(text.split("\n"), line))


@pytest.mark.parametrize("zero", FORMATS)
@pytest.mark.parametrize("name", FORMATS)
def test_feet_and_other_constants_with_a_baseline_in_any_format(read, name, zero):
    casing = Casing(0.6096)
    if {name, zero} == {"geokon", "sisgeo"}:  # the one is in feet and the other in metres
        with pytest.raises(InputError, match="depth_unit"):
            read(getattr(casing, name)(2), getattr(casing, zero)(0), depth_unit="ft")
        return
    files = getattr(casing, name)(2), getattr(casing, zero)(0, "bh-07")
    readings = read(*files, **FORMATS[name] | FORMATS[zero])
    assert_moved(readings, casing, [2])
    assert readings.names == ("2025-03-01 08:00:00",)
    assert_moved(read(*files, axis="B", **FORMATS[name] | FORMATS[zero]), casing, [-1])


@pytest.mark.parametrize("name", FORMATS)
def test_a_baseline_that_does_not_belong_is_refused(read, name):
    write = getattr(Casing(0.6096), name)
    faults = {
        "swapped": (write(0), write(2)),
        "the survey itself": (write(2), write(2)),
        "the same depths": (write(2), getattr(Casing(0.3048), name)(0)),
        "no reading at the depth": (write(2), getattr(Casing(1.2192), name)(0)),
        "cut short|not valid XML": (without_line(write(2), -1), write(0)),
        "as baseline": (write(2), None),
    }
    for message, files in faults.items():
        with pytest.raises(InputError, match=message):
            read(*files, **FORMATS[name])


def test_an_unnamed_baseline_of_another_casing_or_groove_is_noticed(read):
    casing = Casing(noise=2e-5)
    turned = casing.table(0, "Depth (m),A180 (mm),A0 (mm),B180 (mm),B0 (mm)")
    for zero in (Casing(seed=2, noise=2e-5).table(0), turned):
        with pytest.warns(AccuracyWarning, match="lacks the kinks of its baseline"):
            read(casing.table(1), zero)


@pytest.mark.parametrize(
    ("headings", "scale", "options"),
    [
        ("depth_m,A_0_mm,A_180_mm,B_0_mm,B_180_mm", 1000, {}),
        ("Tiefe [m],A 0° [cm],A 180° [cm],B 0° [cm],B 180° [cm]", 100, {}),
        ("Depth (m),Face A+,Face A-,Face B+,Face B-", 25_000, {"probe_constant": 25_000}),
        ("Depth (m),A0 (counts),A180 (counts),B0 (counts),B180 (counts)", 20_000, {"probe_constant": 20_000}),
        ("Depth (m),A0 (sin),A180 (sin),B0 (sin),B180 (sin)", 1, {}),
        ("Depth,A0,A180,B0,B180", 1000, {"unit": "mm", "depth_unit": "m"}),
    ],
)
def test_plain_faces_under_other_headings(read, headings, scale, options):
    casing = Casing(1.0)
    assert_moved(read(*(casing.table(load, headings, scale, 10) for load in (1, 0)), **options), casing, [1])


def test_counts_are_not_taken_for_lengths(read):
    files = [Casing().table(load, "Depth (m),A0,A180,B0,B180", 20_000, 0) for load in (1, 0)]
    with pytest.raises(InputError, match="probe_constant"):
        read(*files, unit="mm")
    with pytest.raises(InputError, match="one face of a raw survey"):
        read(files[0], column="A0", unit="mm")


def test_dated_faces_are_relative_to_the_earliest_or_to_the_one_named(read):
    casing = Casing()
    assert_moved(read(casing.dated()), casing, [1, 2])
    assert_moved(read(casing.dated(), baseline=DATES[1]), casing, [-1, 1])
    vague = casing.dated(["05/11/2024", "03/12/2024", "02/01/2025"])
    with pytest.raises(InputError, match="day_first"):
        read(vague)
    assert read(vague, day_first=True).names == DATES[1:]
    with pytest.raises(InputError, match="more than once"):
        read(casing.dated([DATES[0], DATES[1], DATES[1]]))


@pytest.mark.parametrize(("place", "mark"), [(1, ""), (2, "NAN"), (2, "-9999")])
def test_one_face_stands_in_for_the_other(read, place, mark):
    casing = Casing()
    with pytest.warns(AccuracyWarning, match="only one face at the depth 5:"):
        assert_moved(read(with_cell(casing.table(1), 10, place, mark), casing.table(0)), casing, [1])


def test_a_lost_step_is_never_summed_over(read):
    casing = Casing()
    with pytest.raises(InputError, match=r"4\.5 and 5\.5 are not one interval"):
        read(without_line(casing.table(1), 10), without_line(casing.table(0), 10))
    with pytest.warns(AccuracyWarning, match="gap, as at the depth 5:"):
        values = read(without_line(casing.dated(), 10)).values
    assert list(np.isnan(values).sum(axis=0)) == [0, 10]
    with pytest.warns(AccuracyWarning, match="stops at 17,"):
        read(without_line(casing.table(1), -1), casing.table(0))


def test_checksums_give_the_noise_and_seldom_a_false_alarm(read):
    ratios = []
    with warnings.catch_warnings(record=True) as alarms:
        warnings.simplefilter("always")
        for seed in range(100):
            casing = Casing(seed=seed, noise=4e-5)
            ratios.append(read(casing.table(1), casing.table(0)).noise[0] / (4e-5 * casing.step))
    assert not alarms
    assert np.mean(ratios) == pytest.approx(1, abs=0.03)  # three standard errors of 6,800 degrees of freedom


def test_a_bad_reading_is_pointed_out(read):
    casing = Casing(noise=4e-5)
    table = casing.table(1)
    wrong = float(table.split("\n")[14].split(",")[2]) + 0.4
    with pytest.warns(AccuracyWarning, match="'now' points to a bad reading at the depth 7\\."):
        assert read(with_cell(table, 14, 2, str(wrong)), casing.table(0)).noise[0] < 3e-5


def test_a_probe_that_was_not_turned(read):
    casing = Casing(noise=4e-5)
    rows = [
        f"{depth},{a},{a + 0.01}" for depth, a in zip(casing.depth, np.round(500 * casing.installed[0], 3), strict=True)
    ]
    with pytest.raises(InputError, match="not turned"):
        read("\n".join(["Depth (m),A0 (mm),A180 (mm)", *rows]), casing.table(0))


def test_entities_are_not_expanded(read):
    text = '<?xml version="1.0"?>\n<!DOCTYPE a [<!ENTITY b "BH 7">]>\n' + Casing().sisgeo(1, "&b;")
    with pytest.raises(InputError, match="line 2: XML with a DOCTYPE"):
        read(text)


def test_a_logger_of_tilts_collected_twice(read):
    casing = Casing(1.0)
    options = {"column": "IPI_Avg", "depths": casing.depth[::-1], "increments": True}
    assert_moved(read(casing.toa5([1, 2, 0, 1]), **options), casing, [1, 2])
    with pytest.raises(InputError, match="two different surveys"):
        read(casing.toa5().replace(DATES[2], DATES[1]), **options)


def test_a_logger_of_strains(read):
    text = "TOA5,x\nTIMESTAMP,SG1,SG2\nTS,ue,ue\n,Smp,Smp\n2025-01-01 00:00,3000,2500\n2025-02-01 00:00,3040,2490"
    options = {"kind": "strain", "column": "SG", "depths": [2, 4], "offset": 0.3}
    with pytest.warns(AccuracyWarning, match="relative to the logger's first row"):
        np.testing.assert_allclose(read(text, **options).values, [40e-6, -10e-6])
    assert read(text, baseline=False, **options).values.shape == (2, 2)


def test_a_fibre_that_runs_up_the_wall_after_a_lead(read):
    text = (
        "Product:\tODiSI 6104\nUnits:\tmicrostrain\nx-axis units:\tm\n-----\nTare\t\tstrain\t1\t1\t1\t1\n"
        "x-axis\t\t\t1\t3\t4\t5\n2025-01-01 10:00:00.5\tmeasurement\tstrain\t9\t10\t20\t30\n"
    )
    readings = read(text, kind="strain", offset=0.2, fibre_ends=[5, 2])
    np.testing.assert_allclose([readings.depth, 1e6 * readings.values], [[0, 1, 2], [30, 20, 10]])
    with pytest.raises(InputError, match="top_elevation does not apply"):
        read(text, kind="strain", offset=0.2, top_elevation=5)


@pytest.mark.parametrize(("seed", "evidence"), [(1, "the same kinks"), (2, "check that it is one casing")])
def test_another_name_is_a_warning_and_the_kinks_are_the_evidence(read, seed, evidence):
    with pytest.warns(AccuracyWarning) as caught:
        read(Casing(seed=1, noise=2e-5).rst(2), Casing(seed=seed, noise=2e-5).rst(0, "W4-7"))
    assert "but the baseline of 'W4-7'" in str(caught[0].message)
    assert evidence in str(caught[0].message)


@pytest.mark.parametrize(("depth_at", "shift"), [("top", 0), ("middle", 0.5), ("bottom", 1)])
def test_a_depth_may_be_listed_anywhere_in_its_step(read, depth_at, shift):
    casing = Casing(1.0)
    readings = read(
        casing.toa5(), column="IPI_Avg", depths=casing.depth[::-1] + shift, increments=True, depth_at=depth_at
    )
    assert_moved(readings, casing, [1, 2])
    assert f"at the {depth_at} of its step" in readings.source


def test_segments_of_unequal_length_by_their_bottoms(read):
    text = "Date,a,b,c\n2025-01-01,1,1,1"
    options = {"columns": ["a", "b", "c"], "unit": "mm/m", "increments": True, "baseline": False}
    readings = read(text, depths=[1, 2, 5], depth_at="bottom", **options)
    np.testing.assert_allclose([readings.depth, 1000 * readings.values], [[0, 1, 2], [5, 4, 3]])
    with pytest.raises(InputError, match="0 cannot be the middle of its step"):
        read(text, depths=[0, 1, 2], depth_at="middle", **options)
