"""The calls that a page's script makes."""

from benchmarks.dashboard import callback_body

ROUTE = "/_dash-update-component"
_OUTPUTS = {"location": "opened", "request": "response", "job": "job-done"}


def body(store, value):
    return callback_body(store, _OUTPUTS[store], value)
