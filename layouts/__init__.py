"""The pages: one module for the charts and words of each analysis."""
