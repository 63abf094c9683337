"""The member of the forecast that learned from earlier epidemics: a small quantile network."""
