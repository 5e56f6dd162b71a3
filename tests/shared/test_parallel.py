import functools
import io

import pytest
import tqdm

from soilpress._shared.numerics.parallel import thread_map


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(terminal, monkeypatch):
    stderr = io.StringIO()
    stderr.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", stderr)
    monkeypatch.setattr(tqdm, "tqdm", functools.partial(lambda bar, **o: bar(**o | {"delay": 0}), tqdm.tqdm))
    assert thread_map(lambda item, stop: -item, range(5), 2, "PIPE") == [0, -1, -2, -3, -4]
    assert ("PIPE" in stderr.getvalue()) == terminal


def test_an_error_in_any_thread_is_raised():
    with pytest.raises(ZeroDivisionError):
        thread_map(lambda item, stop: 1 / (item - 7), range(9), 3, "")
