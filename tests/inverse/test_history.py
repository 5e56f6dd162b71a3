"""The history of a job, as a table, a printout, a report and plots."""

import csv
import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from soilpress import inverse
from soilpress.inverse import Readings, Stage, Wall

Z = np.linspace(0.25, 9.75, 20)
DATES = ["2025-03-03", "2025-03-10 14:30:00", "2025-03-17"]
# A pinned span of 10 under pressures of 10, -4 and 10, with a force of 40 at its middle in the last survey.
MOMENTS = np.outer(Z * (Z - 10) / 2, [10, -4, 10]) + np.outer(20 * np.minimum(Z, 10 - Z), [0, 0, 1])
CASE = f"""
length_unit = "m"
force_unit = "kN"

[wall]
length = 10
stiffness = 1e5
head = "pinned"
toe = "pinned"

[[wall.stages]]
start = 2025-03-10T14:00:00+01:00
dig_level = "4000 mm"

[[wall.stages]]
start = 2025-03-11
props = [{{ depth = "500 cm", force = [nan, nan, "0.04 MN/m"], noise = 0.5 }}]

[[readings]]
kind = "moment"
depth = {Z.tolist()}
values = {MOMENTS.tolist()}
noise = 0.05
names = {DATES}
"""


@cache
def solved(names=tuple(DATES)):
    stages = [Stage(names[1], dig_level=4), Stage(names[2], props=[5], dig_level=6)]
    wall = Wall(10, 1e5, head="pinned", toe="pinned", stages=stages)
    return inverse.solve(wall, Readings("moment", Z, MOMENTS, noise=0.05, names=names))


def labelled_lines(figure, label):
    return [line for axes in figure.axes for line in axes.lines if line.get_label() == label]


def test_the_history_has_a_row_for_each_survey():
    history = solved().history
    assert len(history) == 3
    assert history.figures == ("peak_moment", "peak_moment_depth", "largest_deflection", "prop_at_5")
    assert history["peak_moment"] == pytest.approx([-125, 50, -45], abs=0.1)
    assert (history["peak_moment_low"] == solved().key_figures.peak_moment.low).all()
    frame = history.to_frame()
    assert frame["date"].dt.hour.tolist() == [0, 14, 0]
    assert frame["stage"].tolist() == [0, 1, 2]
    assert frame["dig_level"].tolist() == pytest.approx([np.nan, 4, 6], nan_ok=True)
    assert solved(("a", "b", "c")).history.to_frame()["date"].isna().all()


def test_one_command_gives_the_whole_job(soilpress):
    Path("job.toml").write_text(CASE)
    run = soilpress("inverse", "job.toml", "--json", "--history", "history.csv", "--report", "job.html")
    stored = json.loads(run.out)
    history = stored["history"]
    assert (history["date"], history["stage"], history["dig_level"]) == (DATES, [0, 1, 2], [None, 4, 4])
    assert history["prop_at_5"] == pytest.approx([0, 0, 40], abs=0.5)
    assert stored["wall"]["stages"][1]["props"][0]["force"] == [None, None, 40]
    rows = list(csv.DictReader(Path("history.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [float(row["peak_moment"]) for row in rows] == history["peak_moment"]
    assert [row["prop_at_5_verdict"] for row in rows] == ["not in place", "not in place", "determined"]
    page = Path("job.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Survey by survey", "The stages", "not in place", "in stage 2, dug to 4 m"))

    printed = soilpress("inverse", "job.toml", "--survey", DATES[0]).out
    assert "before the first stage" in printed
    assert "Prop at 5: not in place" in printed
    assert [line.split()[0] for line in printed.splitlines()[-3:]] == [date[:10] for date in DATES]


def test_the_history_overwrites_no_input(soilpress):
    Path("job.toml").write_text(CASE)
    assert "would overwrite" in soilpress("inverse", "job.toml", "--history", "job.toml").err
    assert Path("job.toml").read_text() == CASE


def test_each_sketch_shows_its_own_stage():
    for survey, (props, levels) in enumerate([([], []), ([], [4]), ([5], [6])]):
        assert [
            line.get_ydata()[0] for line in labelled_lines(solved().plot(survey=survey, panel="sketch"), "prop")
        ] == props
        moment = solved().plot(survey=survey, panel="moment")
        assert [line.get_ydata()[0] for line in labelled_lines(moment, "dig level")] == levels


@pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")
@pytest.mark.parametrize(("noise", "words"), [(0.1, "40"), (10, "roughly 40"), (100, "force not determined")])
def test_a_sketch_says_how_well_a_force_is_known(noise, words):
    wall = Wall(10, 1e5, [inverse.Prop(5, 40, noise)], head="pinned", toe="pinned")
    at_ends = Readings("moment", [0, 10], [0, 0], noise=1)  # these say nothing of the force
    (axes,) = inverse.solve(wall, at_ends).plot(panel="sketch").axes
    assert [text.get_text() for text in axes.texts] == [words]


@pytest.mark.parametrize(("own", "expected"), [(None, 4), (8, 8)])
def test_rankine_follows_the_dig_level_unless_it_has_its_own(own, expected):
    figure = solved().plot(survey=1, rankine=inverse.Rankine(18, 30, dig_level=own), panel="pressure")
    (net,) = labelled_lines(figure, "Rankine, net")
    assert net.get_ydata()[0] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(("survey", "expected"), [(0, [0, -125]), (2, [50, -125])])
def test_the_envelope_is_of_the_surveys_so_far(survey, expected):
    highest, lowest = labelled_lines(solved().plot(survey=survey, panel="envelope"), "largest so far")
    assert [highest.get_xdata().max(), lowest.get_xdata().min()] == pytest.approx(expected, abs=0.1)


def test_p_y_follows_a_few_depths_through_the_surveys():
    (axes,) = solved().plot(panel="p_y").axes
    assert len(axes.containers) == 4
    for bars in axes.containers:
        depth = float(bars.get_label().split()[1])
        assert bars[0].get_xdata() == pytest.approx(solved().deflection(depth))
        assert list(bars[0].get_ydata()) == pytest.approx([10, -4, 10], abs=0.5)


@pytest.mark.parametrize("names", [tuple(DATES), ("$a", "b$", "c")])
def test_the_history_panel_marks_the_stages(names, tmp_path):
    (axes,) = solved(names).plot(tmp_path / "history.png", panel="history").axes
    moment, _, forces = axes.child_axes
    assert [text.get_text() for text in moment.texts] == ["1", "2"]
    (line,) = [line for line in forces.lines if line.get_label() == "prop at 5"]
    assert line.get_ydata() == pytest.approx([np.nan, np.nan, 40], abs=0.5, nan_ok=True)


def test_one_survey_has_no_panels_of_history():
    alone = inverse.solve(Wall(10, 1e5, head="pinned", toe="pinned"), Readings("moment", Z, MOMENTS[:, 0], 0.05))
    assert set(solved().panels) - set(alone.panels) == {"envelope", "history", "p_y"}
    assert len(alone.history) == 1
