"""The `soilpress` command. Each module of verbs adds its parsers, and sets `run` to a function of the flags."""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from soilpress import _example_command as example
from soilpress._shared.command_line.commands import check_destinations
from soilpress._shared.errors import InputError, shown_by
from soilpress._shared.files.text import printable
from soilpress.fill import _command as fill
from soilpress.inverse import _command as inverse
from soilpress.inverse import _readings_command as readings
from soilpress.legacy._al_hunaidi import command as al_hunaidi
from soilpress.legacy._andersen import command as andersen
from soilpress.legacy._brown import command as brown
from soilpress.legacy._khafagy import command as khafagy
from soilpress.rigid import _command as rigid
from soilpress.verify import _command as verify

_VERBS = (example, rigid, fill, inverse, readings, verify, al_hunaidi, brown, khafagy, andersen)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)  # a later flag would break an abbreviation
        self._negative_number_matcher = re.compile(r"-\.?\d")  # or -3e4 is taken for a flag


def _show_warning(message: str) -> None:
    print(printable(f"warning: {message}"), file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0, or 1 for a failed verification, 2 for bad input, 130 after Ctrl-C."""
    parser = _Parser(prog="soilpress", description="Soil pressure on structures.")
    parser.add_argument("--version", action="version", version=f"soilpress {version('soilpress')}")
    verbs = parser.add_subparsers(title="verbs", metavar="VERB", required=True)
    for module in _VERBS:
        module.add_parsers(verbs)
    flags = parser.parse_args(argv)
    try:
        with shown_by(_show_warning):
            check_destinations(flags)
            status = flags.run(flags) or 0
    except InputError as error:
        print(printable(f"soilpress: error: {error}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("soilpress: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        return 141
    return status
