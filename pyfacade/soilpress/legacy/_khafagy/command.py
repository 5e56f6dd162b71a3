"""soilpress hatem"""

from argparse import Namespace

from soilpress._shared.command_line.commands import Verbs, add_verb, by_column, deliver
from soilpress.legacy._khafagy.printout import printout
from soilpress.legacy._khafagy.solve import hatem


def add_parsers(verbs: Verbs) -> None:
    parser = add_verb(verbs, "hatem", "HATEM (1979): loads from strains, from a deck of cards", _run)
    parser.add_argument("deck", help="the cards; - is standard input")


def _run(flags: Namespace) -> None:
    result = hatem(flags.deck)
    rows = [
        {"problem": solve.problem, "trial": solve.trial, "unknown": number, "x": x, "residual": residual}
        for solve in result.solves
        for number, (x, residual) in enumerate(zip(solve.x, solve.residuals, strict=True), 1)
    ]
    deliver(flags, result, printout(result), by_column(rows))
