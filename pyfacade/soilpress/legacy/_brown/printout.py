"""PSIT's report. Column 1 keeps the line printer's carriage control: 1 is a new page, 0 and - are blank lines."""

from collections.abc import Iterable, Iterator

from soilpress._shared.files.fortran_numbers import e_format
from soilpress.legacy._brown.model import Deck
from soilpress.legacy._brown.parts import NO_PIT, Pit
from soilpress.legacy._brown.results import Iterate, PsitResult, Solve

_STRESS_HEADING = "   ELEMENT       X-STRESS       Y-STRESS      XY-STRESS"


def printout(result: PsitResult) -> str:
    deck = result.deck
    lines = list(_controls(deck))
    if deck.echo:
        lines += _mesh(deck)
    lines += _pit(deck.pit or NO_PIT)
    for solve in result.solves:
        lines += _heading(deck, solve)
        lines += _loads(deck, solve)
        lines += _solution(deck, solve)
    return "\n".join(line.rstrip() for line in lines)


def _controls(deck: Deck) -> Iterator[str]:
    yield from ("1", deck.title)
    controls = {
        "0TOTAL NUMBER OF ELEMENTS": len(deck.elements),
        " TOTAL NUMBER OF NODAL POINTS": len(deck.nodes),
        " NO. OF ANALYSES TO PERFORM": len(deck.lifts),
        " TOTAL NUMBER OF B.C.": len(deck.supports),
        " CYCLE PRINT INTERVAL": deck.unbalance_interval,
        " OUTPUT INTERVAL OF RESULTS": deck.results_interval,
        " CYCLE LIMIT": deck.cycle_limit,
    }
    for label, value in controls.items():
        yield from (f"{label:30}={value:4}", "")


def _mesh(deck: Deck) -> Iterator[str]:
    yield "1EL.   I   J   K          E"
    for number, ((i, j, k), modulus) in enumerate(zip(deck.elements, deck.modulus, strict=True), 1):
        yield f"{number:4}{i:4}{j:4}{k:4}{e_format(modulus, 12, 4)}"
    yield "1     NP" + "".join(f"{name:>12}" for name in ("X-ORD", "Y-ORD", "X-LOAD", "Y-LOAD", "X-DISP", "Y-DISP"))
    for number, (point, load, guess) in enumerate(zip(deck.nodes, deck.loads, deck.guesses, strict=True), 1):
        yield f"{number:8}{_columns(point, '12.1f')}{_columns(load, '12.1f')}{_columns(guess, '12.8f')}"
    yield "0BOUNDARY CONDITIONS"
    yield from (f"{support.node:4}{support.kind:4}{support.slope:8.3f}" for support in deck.supports)


def _pit(pit: Pit) -> Iterator[str]:
    reals = "".join(e_format(value, 12, 4) for value in (pit.density, pit.modulus, pit.guess))
    yield f"{len(pit.elements):4}{len(pit.nodes):4}{pit.after_lift:4}{reals}"
    for entries in (pit.elements, pit.nodes):
        for start in range(0, max(len(entries), 1), 20):
            yield "".join(f"{entry:4}" for entry in entries[start : start + 20])


def _heading(deck: Deck, solve: Solve) -> Iterator[str]:
    lift = deck.lifts[solve.lift - 1]
    if deck.pit and solve.kind in ("excavation", "refill"):
        yield f"1ANALYSIS OF THE FIRST{solve.lift:3} LAYERS"
        if solve.kind == "refill":
            yield " PIT IS FILLED WITH ORGANIC MATERIAL"
            yield f" DENSITY={e_format(deck.pit.density, 12, 4)}"
            yield f" E      ={e_format(deck.pit.modulus, 12, 4)}"
        return
    first_only = "ELEMENTS IN PLACE-" if solve.lift == 1 else ""
    yield f"1RESULTS FOR {first_only}ANALYSIS NO.{solve.lift:4}"
    settings = {
        "0NO. OF ELEMENTS": f"{lift.last_element:4}",
        " NO. OF NODAL POINTS": f"{len(solve.nodes):4}",
        " NO. OF B.C.": f"{lift.supports:4}",
        " RELAXATION FACTOR": f"{lift.relaxation:6.3f}",
        " POISSONS RATIO": f"{lift.poisson:6.3f}",
        " DENSITY": e_format(lift.density, 9, 3),
        " TOLERANCE LIMIT": e_format(lift.tolerance, 9, 3),
    }
    for label, value in settings.items():
        yield f"{label:21}={value}"


def _loads(deck: Deck, solve: Solve) -> Iterator[str]:
    lift = deck.lifts[solve.lift - 1]
    loads = deck.loads.copy()
    loads[solve.nodes - 1] = solve.loads
    if solve.kind == "unit load":
        yield from (f"-MODIFIED VERTICAL LOADS AT ELEVATION{lift.elevation:8.2f}", " NP.   YLOAD")
        for first, last in lift.surface:
            yield from (f"{n:4}{loads[n - 1, 1]:8.1f}" for n in range(first, last + 1))
    elif deck.pit and solve.kind == "excavation":
        yield from (" MATERIAL IS REMOVED AND LOADS MODIFIED", " NP.   XLOAD   YLOAD")
        yield from (f"{n:4}{loads[n - 1, 0]:8.1f}{loads[n - 1, 1]:8.1f}" for n in deck.pit.nodes)
    else:  # the listing prints the first nodes by number, whether or not they are the ones in place
        yield "-    NP.       XLOAD       YLOAD"
        yield from (f"{n:8}{x:12.4f}{y:12.4f}" for n, (x, y) in enumerate(loads[: len(solve.nodes)], 1))


def _solution(deck: Deck, solve: Solve) -> Iterator[str]:
    yield f"0NO. OF TERMS IN TOTAL STIFNESS ARRAYS ={solve.stiffness_blocks:6}"
    interval = max(deck.unbalance_interval, 1)
    done = 0
    for state in (*solve.intermediate, solve):
        yield "0      CYCLE     FORCE UNBALANCE"
        next_printed = (done // interval + 1) * interval
        for cycle in range(next_printed, state.cycles + 1, interval):
            yield f"{cycle:12}{e_format(solve.unbalance_history[cycle - 1], 20, 6)}"
        yield from _state(solve, state)
        done = state.cycles
    yield from ("-TOTAL STRESSES", _STRESS_HEADING)
    for number, total in enumerate(solve.total_stress.tolist(), 1):
        yield f"{number:10}{_columns(total, '15.4f')}"


def _state(solve: Solve, state: Iterate) -> Iterator[str]:
    yield "0NODAL POINT X-DISPLACEMENT Y-DISPLACEMENT"
    for node, (u, v) in zip(solve.nodes, state.displacement.tolist(), strict=True):
        yield f"{node:12}{e_format(u, 15, 6)}{e_format(v, 15, 6)}"
    yield f"1{_STRESS_HEADING[1:]}          MAX.STRESS     MIN.STRESS      MAX.SHEAR      DIRECTION"
    for number, (stress, principal) in enumerate(zip(state.stress.tolist(), state.principal.tolist(), strict=True), 1):
        yield f"{number:10}{_columns(stress, '15.4f')}     {_columns(principal, '15.2f')}"


def _columns(values: Iterable[float], form: str) -> str:
    return "".join(format(value, form) for value in values)
