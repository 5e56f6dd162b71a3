"""soilpress psit"""

from argparse import Namespace

from soilpress._shared import checks as check
from soilpress._shared.command_line.commands import Verbs, add_verb, deliver
from soilpress.legacy._brown.parts import COMPONENTS
from soilpress.legacy._brown.printout import printout
from soilpress.legacy._brown.solve import SOLVERS, psit


def add_parsers(verbs: Verbs) -> None:
    summary = "PSIT (1966): stresses in a fill built in lifts, from a deck of cards"
    parser = add_verb(verbs, "psit", summary, _run, "the mesh, stress contours and an element's history")
    parser.add_argument("deck", help="the cards; - is standard input")
    parser.add_argument("--encoding", metavar="NAME", help="the title's code page, such as cp1251, if it is garbled")
    parser.add_argument("--solver", choices=SOLVERS, default="relaxation")
    parser.add_argument("--component", choices=COMPONENTS, default="yy", help="of the stress contours (yy)")
    parser.add_argument("--element", type=int, default=1, metavar="N", help="whose history is drawn (1)")


def _run(flags: Namespace) -> None:
    result = psit(flags.deck, flags.solver, intermediate=not flags.json, encoding=flags.encoding)
    totals = result.total_stress
    check.integer("--element", flags.element, 1, len(totals))
    columns = {"element": range(1, len(totals) + 1), **dict(zip(COMPONENTS, totals.T, strict=True))}
    text = "" if flags.json else printout(result)
    deliver(flags, result, text, columns, lambda path: result.plot(path, flags.component, flags.element))
