"""Every analysis that the entry points serve."""

from typing import Any

from mitooshi.analyses.core import Analysis
from mitooshi.analyses.core.discovery import declared_in
from mitooshi.analyses.core.parameters import clip
from mitooshi.errors import InputError
from mitooshi.locales import message

ANALYSES: dict[str, Analysis[Any]] = {
    analysis.id: analysis
    for analysis in sorted(
        declared_in("mitooshi.analyses", Analysis), key=lambda analysis: analysis.id
    )
}


class UnknownAnalysisError(InputError):
    status = 404


def find_analysis(analysis_id: str) -> Analysis[Any]:
    if analysis_id not in ANALYSES:
        cause = message("error.analysis", name=clip(analysis_id), known=list(ANALYSES))
        raise UnknownAnalysisError(cause, "analysis")
    return ANALYSES[analysis_id]
