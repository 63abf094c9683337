"""Every kind of start that an explorable analysis has."""

import pytest

from mitooshi.analyses.core.links import query_pairs
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.exploring.explorable import Explorable
from mitooshi.analyses.registry import ANALYSES

EXPLORABLE = [analysis for analysis in ANALYSES.values() if isinstance(analysis, Explorable)]
_TYPED = "cases_this_week=3000&cases_last_week=2500&hospitalised=400&severe=30&beds=900"
STARTS = (
    "variant-sir?",
    "variant-sir?preset=fig13",
    "omicron?",
    "omicron?emergency=false&weeks=30",
    "omicron?region=Osaka&as_of=2021-12-19",
    "omicron?region=Osaka&as_of=2021-12-19&match_growth=true",
    f"omicron?{_TYPED}&severe_beds=90&population=3000000&immune_share=0.4&as_of=2024-01-07",
    "beds?",
    "beds?preset=august&depletion=true&immune_ages=40_up",
    "beds?region=Osaka&as_of=2021-04-07",
    f"beds?{_TYPED}&as_of=2024-01-07",
    "vaccine-pass?",
    "vaccine-pass?waning=booster&pass_rate=0.5&relevel=true&ve_level=high",
    "vaccine-pass?region=Osaka&as_of=2021-09-12",
    "outbreak?",
    "outbreak?window=14",
    "plan?days=120&doses_per_day=4000&vaccine_start=40&variant_day=60&waning_days=300&trigger_on=0.5",
    "plan?region=Osaka&as_of=2021-03-31&days=45",
    "immunity?doses_from=stored",
    "immunity?region=Osaka&uptake=2",
)
every_start = pytest.mark.parametrize("start", STARTS)


def run(site, address, **more):
    name, _, query = address.partition("?")
    given = dict(query_pairs(query)) | {key: link_text(value) for key, value in more.items()}
    request = site.runner.prepare(ANALYSES[name], given)
    return request, site.runner.run(request)


def everything(analysis):
    """A link that uses every tool."""
    name = analysis.exploration.numbers[0]
    limits = analysis.parameters.specs()[name].limits()
    low, high = (limits["minimum"] + share * limits["maximum"] for share in (0.25, 0.4))
    pins = f"pin1=defaults&pin2={name}:{low}&pin4={name}:{high}"
    return f"{analysis.id}?{pins}&tornado=true&solve_for={name}&ranges={name}:{low}..{high}"
