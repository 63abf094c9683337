"""Vaccine effectiveness from one period's cases and coverage."""


def screening_effectiveness(
    vaccinated_cases: float,
    unvaccinated_cases: float,
    vaccinated_share: float,
    unvaccinated_share: float,
) -> float:
    """One minus the ratio of the two groups' case rates (Farrington's screening method)."""
    return 1 - (vaccinated_cases / vaccinated_share) / (unvaccinated_cases / unvaccinated_share)
