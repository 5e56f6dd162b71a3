import pytest

from soilpress._shared.files.output import replacing, write_csv


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def interrupted(path):
        with replacing(path) as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    path = tmp_path / "result.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        interrupted(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_text_never_becomes_a_formula(tmp_path):
    write_csv(tmp_path / "t.csv", {"=name": ["@SUM(A1)", "plain"], "value": [-1.5, 2]})
    assert (tmp_path / "t.csv").read_text().split() == ["'=name,value", "'@SUM(A1),-1.5", "plain,2"]
