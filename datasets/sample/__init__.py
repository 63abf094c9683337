"""The simulated sample, daily and weekly."""
