"""soilpress verify"""

from argparse import Namespace

from soilpress import published
from soilpress._shared.command_line.commands import Verbs, add_verb, by_column, deliver
from soilpress.verify._printout import as_rows, as_text
from soilpress.verify._report import write_report
from soilpress.verify._run import run


def add_parsers(verbs: Verbs) -> None:
    parser = add_verb(verbs, "verify", "recompute the published figures and compare them", _verify)
    parser.add_argument("paper", nargs="?", help=f"only this one: {', '.join(published.PAPERS)}")
    parser.add_argument("--report", metavar="FILE.html", help="write one page with tables, errata and plots")


def _verify(flags: Namespace) -> int:
    report = run(flags.paper)
    if flags.report:
        write_report(report, flags.report)
    deliver(flags, report, as_text(report), by_column(as_rows(report)))
    return 0 if report.passed else 1
