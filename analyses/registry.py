"""Every analysis that the doors serve."""

from typing import Any

from analyses.core import Analysis
from analyses.core.discovery import declared_in
from analyses.core.parameters import clip
from errors import InputError
from locales import message

ANALYSES: dict[str, Analysis[Any]] = {
    analysis.id: analysis
    for analysis in sorted(declared_in("analyses", Analysis), key=lambda analysis: analysis.id)
}


class UnknownAnalysisError(InputError):
    status = 404


def find_analysis(analysis_id: str) -> Analysis[Any]:
    if analysis_id not in ANALYSES:
        cause = message("error.analysis", name=clip(analysis_id), known=list(ANALYSES))
        raise UnknownAnalysisError(cause, "analysis")
    return ANALYSES[analysis_id]
