"""soilpress pipe, cirfdn, trifdn and flafdn"""

from argparse import Namespace
from functools import partial

from soilpress._shared.command_line.commands import Verbs, add_verb, deliver, table
from soilpress._shared.errors import InputError
from soilpress.legacy._al_hunaidi.cards import FOOTING_PROMPTS, PIPE_PROMPTS, read_answers
from soilpress.legacy._al_hunaidi.cases import CASES
from soilpress.legacy._al_hunaidi.influence import QUADRATURES
from soilpress.legacy._al_hunaidi.model import KERNELS
from soilpress.legacy._al_hunaidi.printout import printout

_BODIES = {
    "PIPE": "pipe",
    "CIRFDN": "arched footing",
    "TRIFDN": "triangular footing",
    "FLAFDN": "flat footing",
}
_MEANINGS = {
    "radius": "of the pipe",
    "breadth": "half the width",
    "depth": "of the pipe's centre or the footing's edges",
    "rock_depth": "of the level that settlement is measured from",
    "density": "weight per volume",
    "angle": "of the arc or the apex, in degrees",
    "load": "downward, per unit length",
    "modulus": "Young's, of the soil",
    "poisson": "Poisson's ratio",
    "k0": "coefficient of earth pressure at rest",
}


def add_parsers(verbs: Verbs) -> None:
    for program, case in CASES.items():
        summary = f"{program} (1984): contact stress on a rigid {_BODIES[program]}"
        parser = add_verb(verbs, program.lower(), summary, partial(_run, program), "the tractions")
        for name, default in case.inputs.items():
            spellings = [f"--{name.replace('_', '-')}", f"--{name}"] if "_" in name else [f"--{name}"]
            parser.add_argument(*spellings, type=float, metavar="X", help=f"{_MEANINGS[name]} ({default:g})")
        parser.add_argument("--segments", type=int, default=20, metavar="N", help="around the whole body (20)")
        parser.add_argument("--quadrature", choices=QUADRATURES, default="dblin")
        parser.add_argument("--kernel", choices=KERNELS, default="printed")
        parser.add_argument("--workers", type=int, default=1, metavar="N", help="threads; -1 for all (1)")
        parser.add_argument("--cards", metavar="FILE", help="read and print as the original does; - is stdin")


def _run(program: str, flags: Namespace) -> None:
    case = CASES[program]
    answers = _answers(program, flags)
    inputs = {name: answers[name] for name in case.inputs}  # a footing's cards hold answers that it ignores
    result = case.solver(
        **inputs, segments=flags.segments, quadrature=flags.quadrature, kernel=flags.kernel, workers=flags.workers
    )
    if flags.cards is not None:
        text = printout(result, answers)
    else:
        text = f"{table(result.columns())}\n\ndisplacement {result.displacement:.6g} (positive downward)"
    deliver(flags, result, text, result.columns())


def _answers(program: str, flags: Namespace) -> dict[str, float]:
    """Take the inputs from the cards, or else from the flags and the thesis's own run."""
    defaults = CASES[program].inputs
    given = {name: getattr(flags, name) for name in defaults if getattr(flags, name) is not None}
    if flags.cards is None:
        return defaults | given
    if given:
        raise InputError(f"--cards supplies {', '.join(given)}; give one or the other")
    answers = read_answers(flags.cards, PIPE_PROMPTS if program == "PIPE" else FOOTING_PROMPTS)
    if program == "FLAFDN" and answers["angle"] != 180:
        raise InputError(f"angle must be 180 for FLAFDN, not {answers['angle']:g}")
    return answers
