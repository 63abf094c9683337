"""One colour for each thing, on every page.

The hues are Okabe and Ito's colour-blind-safe set, with orange and sky darkened to 3:1 on white.
"""

BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#C48600",
    "#CC79A7",
    "#3D9BD6",
)
INK, GREY, PALE = "#1F2933", "#66717E", "#8994A0"
AXIS, GRID = "#B9C2CC", "#E8ECF0"

FIRST_VARIANT, NEW_VARIANT = BLUE, VERMILION
SUSCEPTIBLE, VACCINATED, REMOVED = ORANGE, GREEN, GREY
CASES, SEVERE, HOSPITAL, DEATHS = BLUE, VERMILION, PURPLE, INK
RT, ECONOMY = GREEN, ORANGE
OBSERVED, LATER, LIMIT = INK, PALE, GREY

ORDERED = (BLUE, GREEN, VERMILION, PURPLE, ORANGE, SKY)
"""For scenarios side by side. Pair it with `DASHES`, so that colour is not the only cue."""
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down")
HATCHES = ("", "/", ".", "x", "\\", "-")
"""What `DASHES` is to lines, these two are to points and to bars."""


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"
