"""What a sheet shows is what is read: hidden and merged cells, dates of 1904, and headings after a #."""

import json
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from soilpress import AccuracyWarning, InputError, inverse

pytest.importorskip("openpyxl")
FOLDER = Path(__file__).parent / "views"
INDEX = json.loads((FOLDER / "index.json").read_text())
MARCH, APRIL = "2025-03-03", "2025-04-03"
BODY = [[0, 8, 16], [1, 5, 10], [2, 2, 4], [3, 0, 0]]
PLAIN = [["Depth (m)", f"{MARCH} (mm)", f"{APRIL} (mm)"], *BODY]
VALUES = np.array(BODY)[:, 1:] / 1000


def read(path, kind="deflection", **options):
    return inverse.read_readings(path, kind, "m", **options)


@pytest.fixture
def written(tmp_path):
    """Write rows with XlsxWriter, merge some ranges, and let `finish` do the rest to the sheet and its book."""

    def write(rows, merged=(), finish=lambda sheet, book: None, **settings):
        with pytest.importorskip("xlsxwriter").Workbook(tmp_path / "in.xlsx", settings) as book:
            sheet = book.add_worksheet()
            for cells in merged:
                sheet.merge_range(cells, "")
            for line, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if cell is not None:
                        sheet.write(line, column, cell)
            finish(sheet, book)
        return tmp_path / "in.xlsx"

    return write


@pytest.mark.parametrize("entry", INDEX, ids=lambda entry: entry["file"])
def test_the_right_values_or_the_cause(entry):
    arguments = FOLDER / entry["file"], entry["kind"]
    if "must_say" in entry:
        with pytest.raises((InputError, AccuracyWarning), match=entry["must_say"][0]):
            read(*arguments, **entry["needs"])
        return
    readings = read(*arguments, **entry["needs"])
    assert [name[:10] for name in readings.names] == [MARCH, APRIL]
    if "values" in entry:
        np.testing.assert_allclose(readings.values.ravel(), entry["values"], rtol=1e-12)


@pytest.mark.parametrize(
    ("hide", "named", "kept"),
    [
        (lambda sheet, _: sheet.set_row(2, options={"hidden": True}), "row 3,", np.s_[[0, 2, 3], :]),
        (lambda sheet, _: sheet.set_row(2, 0), "row 3,", np.s_[[0, 2, 3], :]),
        (lambda sheet, _: sheet.set_column("C:XFD", options={"hidden": True}), "column C,", np.s_[:, 0]),
        (lambda sheet, _: sheet.set_column("B:B", 0), "column B,", np.s_[:, 1]),
    ],
)
def test_hidden_cells_are_read_with_a_warning_until_told(written, hide, named, kept):
    path = written(PLAIN, finish=hide)
    with pytest.warns(AccuracyWarning, match=f"hidden {named}.*'skip'"):
        np.testing.assert_allclose(read(path).values, VALUES)
    np.testing.assert_allclose(read(path, hidden="read").values, VALUES)
    np.testing.assert_allclose(read(path, hidden="skip").values, VALUES[kept])


def test_hidden_cells_that_are_empty_or_outside_the_ranges_raise_no_doubt(written):
    def hide(sheet, _):
        sheet.set_column("C:F", options={"hidden": True})
        sheet.set_row(9, options={"hidden": True})

    ranges = {"depth_cells": "A2:A5", "value_cells": "B2:B5", "unit": "mm", "depth_unit": "m"}
    np.testing.assert_allclose(read(written(PLAIN, finish=hide), **ranges).values, VALUES[:, 0])


def test_a_rejected_reading_can_be_left_out_on_the_command_line(soilpress):
    run = soilpress("readings", FOLDER / "rejected_reading.xlsx", "--hidden", "skip", "--json")
    assert (np.max(json.loads(run.out)["values"]), run.err) == (0.0162, "")


def test_a_hidden_sheet_can_still_be_named(written):
    def add_zero(_, book):
        zero = book.add_worksheet("zero")
        for line, row in enumerate([["Depth (m)", "Deflection (mm)"], *([depth, 1] for depth in range(4))]):
            zero.write_row(line, 0, row)
        zero.hide()

    path = written(PLAIN, finish=add_zero)
    np.testing.assert_allclose(read(path).values, VALUES)
    np.testing.assert_allclose(read(path, baseline="zero").values, VALUES - 0.001)
    np.testing.assert_allclose(read(path, sheet="zero").values, 0.001)


@pytest.mark.parametrize("is_1904", [False, True])
def test_dates_without_a_format_count_from_their_workbooks_day(written, is_1904):
    days = [datetime.fromisoformat(day) for day in (MARCH, APRIL)]
    long = [[day, row[0], row[1 + number]] for number, day in enumerate(days) for row in BODY]
    path = written([["Date", "Depth (m)", "Deflection (mm)"], *long], date_1904=is_1904)
    assert read(path).names == (MARCH, APRIL)
    with pytest.warns(AccuracyWarning, match=f"is {MARCH}"):
        read(written([["Depth (m)", *days], *BODY], date_1904=is_1904), unit="mm")


def spaced(row):
    return [item for cell in row for item in (cell, None)]


LONG = [[day if row is BODY[0] else None, row[0], row[1 + n]] for n, day in enumerate((MARCH, APRIL)) for row in BODY]
PAIRS = ("AB", "CD", "EF")
MERGED = {
    "depth beside the group": ([["Depth (m)", "Deflection (mm)"], [None, MARCH, APRIL], *BODY], ["B1:C1"]),
    "depth beside the dates": ([[None, "Deflection (mm)"], ["Depth (m)", MARCH, APRIL], *BODY], ["B1:C1"]),
    "units under the dates": (
        [["Depth (m)", "Deflection"], [None, MARCH, APRIL], [None, "mm"], *BODY],
        ["A1:A3", "B1:C1", "B3:C3"],
    ),
    "units under the headings": ([["Depth (m)", MARCH, APRIL], [None, "mm", "mm"], *BODY], ["A1:A2"]),
    "a title that speaks of depth": ([["Deflection with depth"], [], *PLAIN], ["A1:C2"]),
    "a title off to one side": ([[None, "Deflection with depth"], *PLAIN], ["B1:C1"]),
    "tall headings": ([PLAIN[0], [], *BODY], ["A1:A2", "B1:B2", "C1:C2"]),
    "wide cells": (
        [spaced(row) for row in PLAIN],
        [f"{a}{n}:{b}{n}" for a, b in ("AB", "CD", "EF") for n in range(1, 6)],
    ),
    "dates down a long table": ([["Date", "Depth (m)", "Deflection (mm)"], *LONG], ["A2:A5"]),
    "a temperature beside": (
        [["Depth (m)", "Deflection (mm)", None, "Temperature"], [None, MARCH, APRIL, MARCH, APRIL]]
        + [[*row, 11, 12] for row in BODY],
        ["A1:A2", "B1:C1", "D1:E1"],
    ),
}


@pytest.mark.parametrize("layout", MERGED)
def test_merged_cells_give_the_plain_table(written, layout):
    readings = read(written(*MERGED[layout]))
    assert readings.names == (MARCH, APRIL)
    np.testing.assert_allclose(readings.values, VALUES)


@pytest.mark.parametrize("depth_line", [0, 1])
def test_merged_axes_are_never_taken_as_surveys_of_one(written, depth_line):
    head = [[None, "A axis (mm)", None, "B axis (mm)"], [None, MARCH, APRIL, MARCH, APRIL]]
    head[depth_line][0] = "Depth (m)"
    path = written(head + [[*row, -row[1], -row[2]] for row in BODY], ["B1:C1", "D1:E1"])
    with pytest.raises(InputError, match="two axes"):
        read(path)
    np.testing.assert_allclose(read(path, axis="B").values, -VALUES)


def test_a_merged_heading_keeps_its_meaning(written):
    path = written([["Depth (m)", "Incremental (mm)"], [None, MARCH, APRIL], *BODY], ["A1:A2", "B1:C1"])
    with pytest.raises(InputError, match="increments"):
        read(path)
    np.testing.assert_allclose(read(path, columns=[APRIL], increments=True).values[0], VALUES[:, 1].sum())


def test_a_reading_merged_over_two_surveys_is_in_both_with_a_warning(written):
    with pytest.warns(AccuracyWarning, match="line 3: .* merged cell"):
        assert read(written([*PLAIN[:2], [1, 5], *BODY[2:]], ["B3:C3"])).values[1].tolist() == [0.005, 0.005]


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_headings_as_numpy_writes_them(tmp_path, delimiter):
    path = tmp_path / "saved.txt"
    table = np.array(BODY)[:, [2, 0, 1]]
    np.savetxt(path, table[:, 1:], delimiter=delimiter, header=delimiter.join(["depth_m", "deflection_mm"]))
    np.testing.assert_allclose(read(path).values, VALUES[:, 0])

    np.savetxt(path, table[:, 1:], delimiter=delimiter, header=delimiter.join(["X[m]", "Y[mm]"]))
    with pytest.raises(InputError, match=r"line 1: none of 'X\[m\]'.*depth_column"):
        read(path)
    np.testing.assert_allclose(read(path, depth_column="X").values, VALUES[:, 0])
    with pytest.warns(AccuracyWarning, match="The first is taken as the depth"):
        np.testing.assert_allclose(read(path, depth_unit="m", unit="mm").values, VALUES[:, 0])
