"""The page of Rt and beds."""
