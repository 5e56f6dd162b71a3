"""PSIT, from Brown's report of 1966: the stresses in a fill, integrated lift by lift. The program is in psit.f90."""

import ctypes

import numpy as np

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.numerics.callbacks import Callbacks
from soilpress._shared.numerics.parallel import progress
from soilpress._shared.results.result import FilePath
from soilpress.legacy._brown.equations import Equations, solve_directly
from soilpress.legacy._brown.model import Deck
from soilpress.legacy._brown.results import Iterate, PsitResult, Solve
from soilpress.legacy._brown.rules import load
from soilpress.legacy._fortran import Bytes, relay

SOLVERS = ("relaxation", "direct")

# The type `state_summary` of psit_api.f90, which explains the fields.
_COUNTS = ("lift", "cycles", "stiffness_blocks", "node_end", "element_end")
_STATE = np.dtype(
    [("kind", "S10"), *((name, np.intc) for name in _COUNTS), ("unbalance", np.double), ("residual", np.double)],
    align=True,
)


def psit(
    deck: Deck | FilePath, solver: str = "relaxation", *, intermediate: bool = False, encoding: str | None = None
) -> PsitResult:
    """PSIT: the stresses in a fill that is built in lifts, in plane stress and any consistent units.

    Parameters
    ----------
    deck : Deck or path
        The problem, or a file of its cards.
    solver : {"relaxation", "direct"}
        Whether to follow the listing cycle for cycle, or to use a sparse LU.
    intermediate : bool
        Whether each solve also keeps the unconverged states that the deck asks to have printed.
    encoding : str, optional
        The file's code page, as in `Deck.read`.

    Returns
    -------
    PsitResult
        Each of the `solves`, and the `total_stress` that they add up to. Tension is positive.

    Examples
    --------
    The command `soilpress example a_column` copies this deck into the current folder.

    >>> psit("a_column.dat").total_stress[0, :2].round(2)
    array([-2253.33, -6066.67])
    """
    check.choice("solver", solver, SOLVERS)
    if not isinstance(deck, Deck):
        deck = Deck.read(deck, encoding)

    with progress("PSIT", len(deck.lifts)) as advance, Callbacks() as callbacks:

        def go_on(has_finished_lift: "ctypes._Pointer[ctypes.c_int]") -> float:
            if has_finished_lift[0]:
                advance()
            return 0.0

        monitor = callbacks.address(ctypes.c_int, go_on)
        direct = callbacks.address(Equations, solve_directly) if solver == "direct" else 0
        handle = load(deck)
        sizes = _core.psit_run(handle, bool(intermediate), monitor, direct)
        states, *stacked, status, text, length = _core.psit_fetch(handle, *sizes)
    relay(status, text, length)
    solves = _solves(states, *(array.T for array in stacked))
    return PsitResult(deck, solver, solves, solves[-1].total_stress)


def _solves(
    states: Bytes,
    nodes: Integers,
    loads: Floats,
    displacement: Floats,
    stress: Floats,
    principal: Floats,
    totals: Floats,
    history: Floats,
) -> tuple[Solve, ...]:
    """Part the stacked rows among the solves, each of which follows its iterates."""
    solves: list[Solve] = []
    iterates: list[Iterate] = []
    by_node = by_element = by_cycle = slice(0)
    for kind, lift, cycles, blocks, node_end, element_end, unbalance, residual in states.view(_STATE).tolist():
        by_node = slice(by_node.stop, node_end)
        by_element = slice(by_element.stop, element_end)
        state = cycles, displacement[by_node], stress[by_element], principal[by_element]
        if kind.isspace():
            iterates.append(Iterate(*state))
            continue
        by_cycle = slice(by_cycle.stop, by_cycle.stop + cycles)
        solve = Solve(
            *state,
            lift=lift,
            kind=kind.decode().rstrip(),
            nodes=nodes[by_node],
            loads=loads[by_node],
            total_stress=totals[by_element],
            unbalance=unbalance,
            residual=residual,
            unbalance_history=history[by_cycle],
            stiffness_blocks=blocks,
            intermediate=tuple(iterates),
        )
        solves.append(solve)
        iterates = []
    return tuple(solves)
