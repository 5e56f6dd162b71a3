"""PSIT's mesh, total stresses and history."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from soilpress._shared.drawing.contours import contours
from soilpress._shared.drawing.figures import Panel, Picture
from soilpress.legacy._brown.parts import COMPONENTS, DeckFields

if TYPE_CHECKING:
    from soilpress.legacy._brown.results import PsitResult


def picture(result: "PsitResult", component: str, element: int) -> Picture:
    panels: dict[str, Panel] = {
        "mesh": partial(_mesh, deck=result.deck, element=element),
        "stress": partial(_contours, result=result, component=component),
        "history": partial(_history, result=result, element=element),
    }
    return Picture(panels, partial(_overview, deck=result.deck, panels=panels))


def _overview(figure: Figure, deck: DeckFields, panels: dict[str, Panel]) -> None:
    width, height = np.ptp(deck.nodes, axis=0)
    wide = width > 1.5 * height
    figure.set_size_inches(12, 6)
    stacked = [["mesh", "history"], ["stress", "history"]]
    side_by_side = [["mesh", "stress", "history"]]
    mosaic = figure.subplot_mosaic(stacked if wide else side_by_side)  # type: ignore[arg-type]
    figure.suptitle(f"PSIT: {deck.title.strip()}".rstrip(": "))
    for name, panel in panels.items():
        panel(mosaic[name])


def _history(axes: Axes, result: "PsitResult", element: int) -> None:
    heights, stresses = result.history(element)
    for values, name in zip(stresses.T, COMPONENTS, strict=True):
        axes.plot(heights, values, marker="o", label=name)
    axes.set(title=f"Element {element}", xlabel="height of fill", ylabel="total stress (tension positive)")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower left")


def _mesh(axes: Axes, deck: DeckFields, element: int) -> None:
    corners = deck.nodes[deck.elements[: deck.lifts[-1].last_element] - 1]
    ends = [lift.last_element for lift in deck.lifts]
    lift = np.searchsorted(ends, np.arange(len(corners)), side="right") + 1
    colours = colormaps["YlOrBr"].resampled(len(deck.lifts) + 1)
    cells = PolyCollection(list(corners), array=lift, cmap=colours, edgecolors="0.3", linewidths=0.2)
    cells.set_clim(0.5, len(deck.lifts) + 1.5)
    axes.add_collection(cells)
    bar = axes.figure.colorbar(
        cells, cax=axes.inset_axes((1.03, 0, 0.03, 1)), label="lift", ticks=MaxNLocator(integer=True, min_n_ticks=1)
    )
    bar.ax.set_ylim(0.5, len(deck.lifts) + 0.5)
    dug = np.array(deck.pit.elements if deck.pit else [], dtype=int) - 1
    for label, colour, which in (("block", "0.6", np.arange(deck.block)), ("pit", "tab:green", dug)):
        if len(which):
            axes.add_collection(PolyCollection(list(corners[which]), color=colour, alpha=0.8, label=label))
    axes.plot(*corners[deck.block + element - 1].mean(axis=0), "b*", label=f"element {element}")
    axes.set(title="Mesh", xlabel="x", ylabel="y", aspect="equal")
    axes.legend(fontsize="small", loc="upper right")


def _contours(axes: Axes, result: "PsitResult", component: str) -> None:
    """Nodal averages, taken within each material so that a stiff culvert does not smear into the soil."""
    deck = result.deck
    stress = result.total_stress[:, COMPONENTS.index(component)]
    modulus = deck.modulus.copy()
    if deck.pit and deck.pit.after_lift:
        modulus[np.array(deck.pit.elements) - 1] = deck.pit.modulus
    printed = slice(deck.block, deck.block + len(stress))
    material = np.round(np.log10(modulus[printed]) * 2).astype(int)  # moduli within a factor of 3 or so
    keys = np.column_stack([deck.elements[printed].ravel() - 1, np.repeat(material, 3)])
    points, corner = np.unique(keys, axis=0, return_inverse=True)
    values = np.bincount(corner.ravel(), np.repeat(stress, 3)) / np.bincount(corner.ravel())
    x, y = deck.nodes[points[:, 0]].T
    mesh = Triangulation(x, y, corner.reshape(-1, 3))
    contours(axes, partial(axes.tricontourf, mesh), values, "tension positive", tension=0 if component == "xy" else 1)
    axes.set(title=f"Total stress {component}", xlabel="x", ylabel="y", aspect="equal")
