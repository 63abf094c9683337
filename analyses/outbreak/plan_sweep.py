"""`plan` at many settings at once."""

from mitooshi.analyses.core import Context
from mitooshi.analyses.exploring import Exploration, Metric, Runs, Span, Sweep, Varied
from mitooshi.analyses.outbreak.plan_parameters import PlanParameters
from mitooshi.analyses.outbreak.plan_runs import Planner
from mitooshi.analyses.outbreak.plan_start import start_of

_CURVES = ("cases", "hospitalised", "severe", "deaths")
_SCALED = "generation_mean ascertainment admission_share severe_share fatality stay_days"
_OTHERS = (
    "measure_start measure_days measure_cut trigger_on trigger_cut doses_per_day vaccine_start ve "
    "ve_severe uptake waning_days season variant_day variant_brn variant_escape variant_severity "
    "seed"
)


def _plausible(p: PlanParameters) -> dict[str, Span | tuple[object, ...]]:
    spans = {name: Span.times(p.value(name), 0.7, 1.3) for name in _SCALED.split()}
    spans |= {
        "r0": Span.times(p.value("r0"), 0.8, 1.2),
        "measure_start": Span.around(p.measure_start, 14),
        "measure_days": Span.times(p.measure_days, 0.5, 1.5),
        "measure_cut": Span.around(p.measure_cut, 0.15),
        "doses_per_day": Span.times(p.doses_per_day, 0.5, 1.5),
        "season": Span.around(p.season, 0.1),
    }
    if p.as_of is None:
        spans["seed"] = Span.times(p.seed, 0.2, 5)
    if p.doses_per_day:
        spans["vaccine_start"] = Span.around(p.vaccine_start, 60)
        spans |= {name: Span.around(p.value(name), 0.2) for name in ("ve", "ve_severe", "uptake")}
    if p.trigger_on:
        spans["trigger_on"] = Span.times(p.trigger_on, 0.5, 1.5)
        spans["trigger_cut"] = Span.around(p.trigger_cut, 0.15)
    if p.waning_days:
        spans["waning_days"] = Span.times(p.waning_days, 0.5, 2)
    if p.variant_day:
        spans["variant_day"] = Span.around(p.variant_day, 60)
        spans["variant_brn"] = Span.times(p.variant_brn, 0.7, 1.3)
        spans["variant_escape"] = Span.around(p.variant_escape, 0.2)
        spans["variant_severity"] = Span.times(p.variant_severity, 0.5, 1.5)
    return {**spans, "mixing": ("japan", "uniform")}


def _sweep(p: PlanParameters, context: Context) -> Sweep:
    planner = Planner(p, start_of(p, context.data))

    def sweep(varied: Varied) -> Runs:
        curves, _ = planner.run(varied)
        return Runs(planner.outcomes(curves), lambda: {at: getattr(curves, at) for at in _CURVES})

    return sweep


EXPLORATION = Exploration(
    outcomes=(
        Metric("peak_bed_use", "ratio", capacity=1.0),
        Metric("peak_hospitalised", capacity="beds", curve="hospitalised"),
        Metric("peak_severe_bed_use", "ratio", capacity=1.0),
        Metric("peak_severe", capacity="severe_beds", curve="severe"),
        Metric("total_deaths"),
        Metric("days_under_measures"),
    ),
    other_figures=(Metric("beds_full_day", "day"), Metric("attack_rate", "share")),
    numbers=("r0", *_SCALED.split(), *_OTHERS.split()),
    plausible=_plausible,
    sweep=_sweep,
    axis="day",
    tables=("daily", "trade_off"),
    horizon="horizon",
)
