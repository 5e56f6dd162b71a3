"""Which columns are surveys, in what order, and at what depths."""

import numpy as np
import pytest

from soilpress import AccuracyWarning, InputError, inverse


@pytest.fixture
def read(tmp_path):
    def run(text, **options):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return inverse.read_readings(tmp_path / "in.csv", "deflection", "mm", **{"unit": "mm"} | options)

    return run


def wide(headings, positions=(0, 1, 2), vertical="Depth (m)"):
    """The values in each column are its number."""
    cells = ";".join(map(str, range(1, headings.count(";") + 2)))
    return "\n".join([f"{vertical};{headings}", *(f"{position};{cells}" for position in positions)])


def long(names, heading="Date"):
    rows = [f"{name};{depth};{number}" for number, name in enumerate(names, 1) for depth in (2, 0, 1)]
    return "\n".join([f"{heading};Depth (m);Movement", *rows])


def first_row(readings):
    return list(np.atleast_1d(readings.values[0]))


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        ("survey 1;survey 2", [1, 2]),
        ("week 3;week 10", [1, 2]),
        ("stage A;stage B", [1, 2]),
        ("1st;2nd;prop installed", [1, 2, 3]),
        ("I;II", [1, 2]),
        ("S1;S2;final", [1, 2, 3]),
        ("dig to level 1;dig to level 2", [1, 2]),
        ("load increment 1;load increment 2", [1, 2]),
        ("10 kN;20 kN", [1, 2]),
        ("A0;A1;A2", [1, 2, 3]),
        ("anything", [1]),
        ("No.;RL (m);Temp (°C);Cum. disp.;Incr. disp.;Check sum", [4]),
        ("Rotation (rad);Moment (kNm);Shear;w", [4]),
        ("Level (m);March;Std dev;April", [2, 4]),
        ("14/04/2025;03/02/2025;01/03/2025", [2, 3, 1]),
        ("4/14/25;3/2/25;1/3/25", [3, 2, 1]),
        ("01.03.2025;02.02.2025", [2, 1]),
        ("01/05/2024;01/03/2024", [2, 1]),
        ("Initial;3 Mar 2025;Feb 4, 2025;17-Jan-25", [1, 4, 3, 2]),
        ("2025 03 01;2025 02 01", [2, 1]),
        ("d_20250301;d_20250201", [2, 1]),
        ("2025-03-01 1:00 PM;2025-03-01 9:00 AM", [2, 1]),
    ],
)
def test_the_surveys_and_their_order(read, headings, expected):
    assert first_row(read(wide(headings))) == expected


@pytest.mark.parametrize(
    ("text", "keyword", "value", "expected"),
    [
        (wide("2025-01-01 A;2025-01-01 B;2025-02-01 A;2025-02-01 B"), "axis", "B", [2, 4]),
        (wide("Reading A;Reading B"), "axis", "A", [1]),
        (wide("Deviation 2025-01-01;Deviation 2025-02-01"), "baseline", "2025-01-01", [1]),
        (wide("Incremental"), "increments", True, [3]),
        (long(["02/03/2025", "03/02/2025"]), "day_first", True, [2, 1]),
        (long(["N1", "N2"], "Borehole"), "casing", "N2", [2]),
    ],
)
def test_a_doubt_names_the_keyword_that_settles_it(read, text, keyword, value, expected):
    with pytest.raises(InputError, match=keyword):
        read(text)
    assert first_row(read(text, **{keyword: value})) == expected


@pytest.mark.parametrize(
    ("headings", "keyword", "value", "expected"),
    [
        ("Verschiebung;Prüfsumme", "columns", ["Verschiebung"], [1]),
        ("2025-01-01;2025-02-01;Predicted", "columns", ["2025-02-01", "2025-01-01"], [2, 1]),
        ("IN-01;IN-02", "columns", ["IN-02"], [2]),
        ("Dig to 4 m (mm);Strut in (mm)", "columns", ["Strut in"], [2]),
        ("north;south", "columns", ["south"], [2]),
        ("March;April;Change since last", "columns", ["March", "April"], [1, 2]),
        ("02/03/2025;01/04/2025;03/02/2025", "day_first", False, [2, 1, 3]),
    ],
)
def test_doubtful_headings_are_all_read_with_a_warning(read, headings, keyword, value, expected):
    with pytest.warns(AccuracyWarning, match=keyword):
        assert first_row(read(wide(headings))) == list(range(1, headings.count(";") + 2))
    assert first_row(read(wide(headings), **{keyword: value})) == expected


@pytest.mark.parametrize(
    ("vertical", "positions", "top"),
    [
        ("Z (m)", (3, 2, 1), 3),
        ("z (m)", (100, 101, 102), 102),
        ("Level (mAOD)", (1, 0, -1), 1),
        ("Depth (mOD)", (3, 2, 1), 3),
        ("Depth (m)", (1, 0, -1), 1),
        ("Elevation (m NAVD88)", (3, 2, 1), 3),
        ("Cote (m)", (2, 1, 0), 2),
        ("RL (m)", (-4, -5, -6), -4),
    ],
)
def test_elevations_need_the_top(read, vertical, positions, top):
    text = wide("w", positions, vertical)
    for options in ({}, {"depth_column": vertical}):
        with pytest.raises(InputError, match="top_elevation"):
            read(text, **options)
    assert list(read(text, top_elevation=top).depth) == [1000 * (top - position) for position in positions]


def test_depths_are_not_turned_over(read):
    assert list(read(wide("w", (3, 2, 1), "Z (m)"), is_depth=True).depth) == [3000, 2000, 1000]
    with pytest.raises(InputError, match="holds depths"):
        read(wide("w"), top_elevation=2)


@pytest.mark.parametrize(
    ("names", "heading", "expected"),
    [
        (["17 Mar 2025", "2 Feb 2025"], "Surveyed", ("2025-02-02", "2025-03-17")),
        (["45733", "45690"], "Date", ("2025-02-02", "2025-03-17")),
        (["2025-02-02T15:00:00", "2025-02-02T09:00:00"], "Timestamp", ("2025-02-02 09:00:00", "2025-02-02 15:00:00")),
        (["10", "9"], "Survey no.", ("9", "10")),
    ],
)
def test_long_tables(read, names, heading, expected):
    readings = read(long(names, heading))
    assert (readings.names, first_row(readings), list(readings.depth)) == (expected, [2, 1], [0, 1000, 2000])


def test_a_time_for_each_reading_and_a_date_only_once(read):
    text = "Date,Time,Depth (m),w\n2025-01-05,9:00,1,1\n,9:01,2,2\n2025-01-06,9:00,1,3\n,9:02,3,4"
    np.testing.assert_equal(read(text).values, [[1, 3], [2, np.nan], [np.nan, 4]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (wide("05/01/2024;02/02/2024"), "day_first"),
        (wide("week 3;week 2;week 1"), "stay in this order"),
        (wide("14 Apr;24 Mar;17 Feb"), "stay in this order"),
        (wide("2025-01-01;2025-01-01"), "two columns are headed"),
        (wide("w", (0, 1, 0, 1)), "listed more than once"),
        (wide("w", (1, 2, 3), "z (m)"), "may hold elevations"),
        ("Depth (m),w\n0,-999\n1,-800", "give it as missing"),
    ],
)
def test_a_lesser_doubt_is_a_warning(read, text, message):
    with pytest.warns(AccuracyWarning, match=message):
        read(text)


def test_blanks_in_a_date_do_not_part_the_cells(read):
    assert first_row(read(long(["17 Feb 2025 10:00", "1 Jan 2025 10:00"]).replace(";", ","))) == [2, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (long(["2025-01-01"] * 2), "more than once"),
        (long(["up", "down"], "Name"), "again for each 'Name'"),
        (long(["2025-01-01"]) + "\n;3;3", "line 5: 'Date' is empty"),
    ],
)
def test_blocks_of_rows_are_not_merged(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_marks_of_gaps(read):
    text = "Depth (m),w\n0,-999.0\n1,7999\n2,-77\n3,4"
    np.testing.assert_equal(read(text).values, [np.nan, np.nan, -77, 4])
    with pytest.warns(AccuracyWarning, match="7999 in 'w', at the depth 1000, is of absurd size"):
        np.testing.assert_equal(read(text, missing=[-77]).values, [-999, 7999, np.nan, 4])


@pytest.mark.parametrize("mark", ["-2147483648", "2147483647", "INF", "-INF", "NAN"])
def test_a_loggers_marks_are_gaps(read, mark):
    np.testing.assert_equal(read(f"Depth (m),w\n0,1\n1,{mark}\n2,3").values, [1, np.nan, 3])


@pytest.mark.parametrize("value", [-1e9, 12345, 1500])
def test_no_absurd_reading_passes_in_silence(read, value):
    with pytest.warns(AccuracyWarning, match="absurd size"):
        read(f"Depth (m),w\n0,0.1\n1,{value}\n2,0.3\n3,0.2")


def test_warnings_of_one_kind_come_once(read):
    empty = "".join(f",week {number}" for number in range(273))
    with pytest.warns(AccuracyWarning, match=r"'week 0' has no readings, and is left out \(and 272 more") as caught:
        read(f"Depth (m),w{empty}\n0,1\n1,2")
    assert len(caught) == 1


def test_a_label_that_may_name_casings_is_pointed_out(read):
    text = "Date,Where,Depth (m),w\n2025-01-01,P1,0,1\n2025-01-01,P1,1,2\n2025-02-01,P2,0,3\n2025-02-01,P2,1,4"
    with pytest.warns(AccuracyWarning, match="if 'P1', 'P2' are casings, give one as casing"):
        read(text, column="w")
    assert list(read(text, casing="P2").values) == [3, 4]
