"""Pathogens for a plan to open on. docs/methods/outbreak.md says which values are published."""

from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Pathogen:
    """Shares are per reported case, and the last four are of delays that run from onset."""

    r0: float
    generation_mean: float
    generation_sd: float
    incubation_mean: float
    ascertainment: float
    admission_share: float
    severe_share: float
    fatality: float
    age_profile: str
    stay_days: float
    report_delay: float = 4.0
    admission_delay: float = 5.0
    death_delay_mean: float = 14.0
    death_delay_sd: float = 8.0


UNKNOWN_PATHOGEN = Pathogen(2.0, 5.0, 2.5, 4.0, 0.5, 0.1, 0.02, 0.01, "flat", 10.0)
"""Stands in for whatever a new outbreak's data cannot tell. Every value is illustrative."""

PRESETS = MappingProxyType(
    {
        # R₀ of both influenzas: Biggerstaff et al. 2014. Their intervals, and COVID-19's and
        # Omicron's, are those of ..pathogens, rounded. The rest is illustrative.
        "flu_2009": Pathogen(1.46, 3.6, 1.6, 1.5, 0.5, 0.002, 2e-4, 2e-5, "young", 5, 2, 2, 9, 6),
        "flu_1918": Pathogen(1.8, 3.6, 1.6, 1.5, 0.65, 0.08, 0.025, 0.02, "young", 10, 2, 3, 9, 6),
        "sars": Pathogen(2.7, 8.4, 3.8, 5.0, 0.9, 0.9, 0.2, 0.1, "rising", 24, 4, 4, 24, 14),
        "covid": Pathogen(2.5, 4.8, 2.2, 5.5, 0.3, 0.15, 0.02, 0.015, "rising", 12, 4, 6, 18, 9),
        "omicron": Pathogen(2.0, 3.5, 2.4, 3.0, 0.4, 0.02, 0.001, 0.001, "rising", 10, 2, 3, 12, 8),
    }
)  # fmt: skip
