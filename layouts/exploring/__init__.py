"""The controls and charts that every explorable analysis gains."""
