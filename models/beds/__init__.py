"""Hospital beds: demand at an assumed R, rates of severity, and forecasts of occupancy."""
