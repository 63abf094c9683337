"""`immunity` at many settings at once."""

import numpy as np

from analyses.core import Context
from analyses.exploring import Exploration, Figure, Runs, Span, Sweep, Varied
from analyses.vaccination.immunity_doses import chosen_programme
from analyses.vaccination.immunity_parameters import CEILINGS, ImmunityParameters
from analyses.vaccination.outlook import rolled_out
from models.arrays import Floats
from models.beds.matrix import OSAKA_NEXT_GENERATION
from models.delays import Weibull
from models.vaccination.immunity import immune_share, relative_perron_root

_CEILINGS = (*CEILINGS, "ceiling_65")


def _plausible(p: ImmunityParameters) -> dict[str, Span]:
    assert p.doses_per_day is not None
    return {
        "r0": Span(3, 7),
        "ve": Span(0.6, 0.95),
        "doses_per_day": Span.times(p.doses_per_day, 0.5, 1.5),
        **{name: Span.around(getattr(p, name), 0.2) for name in CEILINGS},
        "ceiling_65": Span(0, 0.95),
        "build_up_scale": Span(14, 28),
    }


def _sweep(p: ImmunityParameters, context: Context) -> Sweep:
    assert p.as_of is not None
    programme = chosen_programme(p, context.library, p.as_of)
    vaccinated, _ = programme.vaccinated()
    days = (p.last_day - programme.doses.dates[-1].item()).days

    def sweep(varied: Varied) -> Runs:
        ceilings = np.column_stack([varied[name] for name in _CEILINGS])
        pace = varied["doses_per_day"]
        _, coverage = rolled_out(vaccinated, programme.population, ceilings, pace, days)
        built_up, scales = np.empty_like(coverage), varied["build_up_scale"]
        for scale in np.unique(scales).tolist():
            alike = scales == scale
            built_up[alike] = immune_share(coverage[alike], 1, Weibull(p.build_up_shape, scale))
        susceptible = (1 - varied["ve"][:, None, None] * built_up).swapaxes(1, 2)

        def relative(shares: Floats) -> Floats:
            return relative_perron_root(shares, OSAKA_NEXT_GENERATION)

        end = relative(susceptible[:, -1])
        values = {"end_relative": end, "end_r": varied["r0"] * end}
        return Runs(values, lambda: {"relative": relative(susceptible)})

    return sweep


EXPLORATION = Exploration(
    outcomes=(Figure("end_r", "ratio", capacity=1.0), Figure("end_relative", "share")),
    other_figures=(
        Figure("end_coverage", "share"),
        Figure("end_immune", "share"),
        Figure("herd_threshold", "share"),
        Figure("ceilings_reached", "date"),
    ),
    numbers=("r0", "ve", "doses_per_day", *_CEILINGS, "build_up_scale"),
    plausible=_plausible,
    sweep=_sweep,
    axis="date",
    tables=("eigenvalue", "ages", "rollout", "herd", "herd_reached", "doses", "build_up"),
    horizon="end_date",
)
