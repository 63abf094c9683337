"""The calls that a page's script makes."""

ROUTE = "/_dash-update-component"
_OUTPUTS = {"location": "opened", "request": "response", "job": "job-done"}


def body(store, value):
    output = _OUTPUTS[store]
    return {
        "output": f"{output}.data",
        "outputs": {"id": output, "property": "data"},
        "inputs": [{"id": store, "property": "data", "value": value}],
    }


def answer(http, store, value):
    response = http.post(ROUTE, json=body(store, value))
    assert response.status_code == 200, (store, str(value)[:200])
    return response.json["response"][_OUTPUTS[store]]["data"]
