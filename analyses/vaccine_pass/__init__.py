"""The vaccine-pass scenarios, town model and mobility model of Kurahashi (2021)."""
