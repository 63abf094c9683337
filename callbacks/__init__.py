"""The few generic callbacks that drive every page."""
