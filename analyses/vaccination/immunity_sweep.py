"""`immunity` at many settings at once."""

from datetime import date

import numpy as np

from mitooshi.analyses.core import Context
from mitooshi.analyses.exploring import Exploration, Metric, Runs, Span, Sweep, Varied
from mitooshi.analyses.shared.immunity.programme import Programme
from mitooshi.analyses.vaccination.immunity_doses import chosen_programme
from mitooshi.analyses.vaccination.immunity_parameters import CEILINGS, ImmunityParameters
from mitooshi.models.delays import Weibull
from mitooshi.models.vaccination.outlook import ImmunityOutlook, look_ahead

ALL_CEILINGS = (*CEILINGS, "ceiling_65")


def _plausible(p: ImmunityParameters) -> dict[str, Span]:
    return {
        "r0": Span(3, 7),
        "ve": Span(0.6, 0.95),
        "doses_per_day": Span.times(p.doses_per_day or 0, 0.5, 1.5),
        **{name: Span.around(getattr(p, name), 0.2) for name in CEILINGS},
        "ceiling_65": Span(0, 0.95),
        "build_up_scale": Span(14, 28),
    }


def roll_out(
    p: ImmunityParameters, programme: Programme, varied: Varied, last_day: date
) -> ImmunityOutlook:
    return look_ahead(
        programme.vaccinated()[0],
        programme.population,
        np.column_stack([varied[name] for name in ALL_CEILINGS]),
        varied["doses_per_day"],
        (last_day - programme.doses.dates[-1].item()).days,
        varied["ve"],
        [Weibull(p.build_up_shape, scale) for scale in varied["build_up_scale"].tolist()],
    )


def _sweep(p: ImmunityParameters, context: Context) -> Sweep:
    programme = chosen_programme(p, context.data)

    def sweep(varied: Varied) -> Runs:
        outlook = roll_out(p, programme, varied, p.last_day(context.data.day))
        end = outlook.relative(-1)
        values = {"end_relative": end, "end_r": varied["r0"] * end}
        return Runs(values, lambda: {"relative": outlook.relative()})

    return sweep


EXPLORATION = Exploration(
    outcomes=(Metric("end_r", "ratio", capacity=1.0), Metric("end_relative", "share")),
    other_figures=(
        Metric("end_coverage", "share"),
        Metric("end_immune", "share"),
        Metric("herd_threshold", "share"),
        Metric("ceilings_reached", "date"),
    ),
    numbers=("r0", "ve", "doses_per_day", *ALL_CEILINGS, "build_up_scale"),
    plausible=_plausible,
    sweep=_sweep,
    axis="date",
    tables=("eigenvalue", "ages", "rollout", "herd", "herd_reached", "doses", "build_up"),
    horizon="end_date",
)
