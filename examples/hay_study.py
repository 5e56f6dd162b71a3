"""A study like Table II of Brown (1966): hay above a rigid, smooth arch under 200 ft of fill. Units are lb and ft.

The report gives the height, the nine steps, the pit's top about 12 ft above the crown, the rock, the ratios of the
moduli, and the fill's modulus in analysis 7. ASSUMED, since its figures are lost: the arch, the embankment's width and
slopes, the pit's size, what the block's 650 and 200 ft measure, the lifts' heights, the unit weights, and the fill's
modulus in the other analyses.
"""

import warnings

from matplotlib.figure import Figure

from soilpress import AccuracyWarning, fill

FILL = 1.5e6
ROCK = fill.Foundation(fill.Material(4.8e6 * 144, 0.12), depth=200, width=1300)
ANALYSES = {1: (1, None), 2: (100, None), 3: (200, None), 4: (1, ROCK), 5: (100, ROCK), 6: (20, None), 7: (10, None)}


def analyse(
    ratio: float, rock: fill.Foundation | None = None, modulus: float = FILL, rots: bool = False
) -> fill.FillResult:
    hay = fill.Material(modulus / ratio, 0.4, unit_weight=130 if ratio == 1 else 10)
    case = fill.Embankment(
        height=200,
        width=400,
        lifts=[6, 12, 18, 24, 30, 60, 100, 150, 200],
        soil=fill.Material(modulus, 0.4, unit_weight=130),
        culvert=fill.Arch(span=18, rise=18, interface="smooth"),
        soft_zone=fill.SoftZone(width=18, thickness=9, gap=3, material=hay, rots=rots),
        side_slope=2,
        foundation=rock,
    )
    return fill.solve(case)


if __name__ == "__main__":
    warnings.simplefilter("ignore", AccuracyWarning)  # very soft hay leaves the crown in tension, as the table shows
    results = {
        f"{k}: ratio {ratio}{', flexible rock' * bool(rock)}": analyse(ratio, rock)
        for k, (ratio, rock) in ANALYSES.items()
    }
    results["7, rotted"] = analyse(10, rots=True)
    figure = Figure(figsize=(12, 4.8), layout="constrained")
    around, history = figure.subplots(1, 2)
    print(f"{'Assumed geometry; ksf':30} crown   wall   vertical arching")
    for name, result in results.items():
        barrel, past, style = result.barrel, result.history, "--" if "flexible" in name else "-"
        print(f"{name:30}{past.crown[-1] / 1e3:6.1f} {past.springline[-1] / 1e3:6.1f} {barrel.vertical_arching:6.2f}")
        side = (barrel.x >= 0) & (barrel.y > 1)
        around.plot(barrel.angle[side], barrel.normal[side] / 1e3, style, label=name)
        history.plot(past.height, past.crown / 1e3, style, marker=".")
    around.set(xlabel="degrees from the crown", ylabel="normal pressure (ksf)")
    history.set(xlabel="height of the fill (ft)", ylabel="pressure at the crown (ksf)")
    for axes in (around, history):
        axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.suptitle("Hay above a rigid arch, after Brown's Table II (assumed geometry)")
    figure.savefig("hay_study.png", dpi=90)
