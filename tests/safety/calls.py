"""The calls that a page's script makes."""

from benchmarks.dashboard import callback_body

ROUTE = "/_dash-update-component"
_OUTPUTS = {"location": "opened", "job": "job-done"}


def body(store, value):
    return callback_body(store, _OUTPUTS[store], value)


def call(http, kind, value, **more):
    if kind == "update":
        return http.post("/_update", json=value, **more)
    return http.post(ROUTE, json=body(kind, value), **more)
