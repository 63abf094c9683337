"""Alert levels and the calendar of the weekly sentinel reports."""
