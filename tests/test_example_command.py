import errno
import json
import shlex
from contextlib import suppress
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"
NAMES = sorted(case.stem for case in EXAMPLES.glob("*.toml"))
DECKS = {deck.stem: deck for deck in EXAMPLES.parent.glob("legacy_listings/*/*.dat")}
SLOW = {"propped_dig"}  # which the guide's own test runs


def test_each_example_is_listed_on_a_line(soilpress):
    run = soilpress("example")
    listed = [line.split()[0] for line in run.out.splitlines()]
    assert listed[: len(NAMES)] == NAMES
    assert sorted(listed[len(NAMES) :]) == sorted(DECKS)
    assert {"induced_trench", "pipe_under_road", "strutted_wall"} <= set(NAMES)
    assert (run.status, list(Path().iterdir())) == (0, [])


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.long] * (name in SLOW)) for name in NAMES])
def test_the_command_that_is_printed_runs_in_an_empty_folder(soilpress, name):
    run = soilpress("example", name)
    assert Path(f"{name}.toml").read_bytes() == (EXAMPLES / f"{name}.toml").read_bytes()
    program, solver, case, *report = shlex.split(run.out.splitlines()[-1])
    assert (program, case, report) == ("soilpress", f"{name}.toml", ["--report", f"{name}.html"])
    run = soilpress(solver, case, "--json")  # the tutorial's test writes a report, which is slower
    assert run.status == 0, run.err
    assert bool(json.loads(run.out)["warnings"]) == ("warns" in Path(case).read_text())


@pytest.mark.parametrize("name", sorted(DECKS))
def test_each_ports_deck_is_copied_and_its_command_runs(soilpress, name):
    _, *arguments = shlex.split(soilpress("example", name).out.splitlines()[-1])
    assert Path(f"{name}.dat").read_bytes() == DECKS[name].read_bytes()
    assert arguments[-1] == f"{name}.dat"
    assert soilpress(*arguments).status == 0


def dangling_link(path):
    with suppress(OSError):
        path.symlink_to("nowhere")
    if not path.is_symlink():
        pytest.skip("Windows gives an ordinary user no symbolic links")


@pytest.mark.parametrize("taken", ["trench.geo", "trench.msh", "trench.toml"])
@pytest.mark.parametrize(
    "make",
    [lambda path: path.write_text("mine"), Path.mkdir, dangling_link],
    ids=["file", "folder", "dangling link"],
)
def test_nothing_is_written_if_a_name_is_taken(soilpress, taken, make):
    make(Path(taken))
    run = soilpress("example", "trench")
    assert (run.status, run.out) == (2, "")
    assert f"{taken} exists" in run.err
    assert list(Path().iterdir()) == [Path(taken)]
    assert not Path(taken).is_file() or Path(taken).read_text() == "mine"


def test_nothing_is_left_if_the_disk_fills(soilpress, monkeypatch):
    really_open = Path.open

    def open_until_full(path, mode="r", *arguments, **options):
        if "x" in mode and path.suffix == ".toml":
            raise OSError(errno.ENOSPC, "No space left on device")
        return really_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_until_full)
    run = soilpress("example", "trench")
    assert (run.status, list(Path().iterdir())) == (2, [])
    assert "cannot write trench.toml: No space" in run.err


@pytest.mark.parametrize(
    ("name", "advice"),
    [("struted_wall", "did you mean 'strutted_wall'?"), ("../cli", "expected one of"), ("", "expected one of")],
)
def test_an_unknown_name_is_refused(soilpress, name, advice):
    run = soilpress("example", name)
    assert (run.status, list(Path().iterdir())) == (2, [])
    assert advice in run.err
