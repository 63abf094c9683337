"""One colour for each thing, on every page. The hues are Okabe and Ito's colour-blind-safe set."""

BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
INK, GREY, PALE, GRID = "#1F2933", "#66717E", "#B9C2CC", "#E8ECF0"

FIRST_VARIANT, NEW_VARIANT = BLUE, VERMILION
SUSCEPTIBLE, VACCINATED, REMOVED = ORANGE, GREEN, GREY
CASES, SEVERE, HOSPITAL, DEATHS = BLUE, VERMILION, PURPLE, INK
RT, ECONOMY = GREEN, ORANGE
OBSERVED, LATER, LIMIT = INK, PALE, GREY

ORDERED = (BLUE, GREEN, VERMILION, PURPLE, ORANGE, SKY)
"""For scenarios side by side. Pair it with `DASHES`, so that colour is not the only cue."""
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"
