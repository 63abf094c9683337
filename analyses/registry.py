"""Every analysis that the doors serve."""

from typing import Any

from analyses.core import Analysis
from analyses.core.parameters import clip
from analyses.omicron.contours import OMICRON_CONTOURS
from analyses.omicron.outlook import OMICRON_OUTLOOK
from analyses.omicron.projection import OMICRON
from analyses.omicron.review import OMICRON_REVIEW
from analyses.omicron.scenarios import OMICRON_SCENARIOS
from analyses.rt.estimate import RT
from analyses.variant_sir.analysis import VARIANT_SIR
from errors import InputError
from locales import message

_DECLARED: tuple[Analysis[Any], ...] = (
    VARIANT_SIR,
    OMICRON,
    OMICRON_SCENARIOS,
    OMICRON_CONTOURS,
    OMICRON_OUTLOOK,
    OMICRON_REVIEW,
    RT,
)
ANALYSES = {analysis.id: analysis for analysis in _DECLARED}


class UnknownAnalysisError(InputError):
    pass


def find_analysis(analysis_id: str) -> Analysis[Any]:
    if analysis_id not in ANALYSES:
        cause = message("error.analysis", name=clip(analysis_id), known=list(ANALYSES))
        raise UnknownAnalysisError(cause, "analysis")
    return ANALYSES[analysis_id]
