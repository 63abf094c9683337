"""What the page's script needs in order to keep the address in step with the controls."""

from collections.abc import Mapping
from typing import Any

from mitooshi.analyses.core import Parameters, Preset, Request
from mitooshi.analyses.core.links import usual_values
from mitooshi.analyses.core.specs import link_text
from mitooshi.datasets.sources import PUBLIC, SAMPLE


def link_state(request: Request[Any], given: Mapping[str, str]) -> dict[str, Any]:
    parameters = request.parameters
    defaults = parameters.defaults(getattr(parameters, "preset", None))
    declared, values, state = parameters.defaults(), link_values(request, given), {}
    for name, spec in parameters.specs().items():
        value, default = values[name]
        # A copied link names the built-in data only because it names a region.
        is_built_in = name == "dataset" and value in (PUBLIC, SAMPLE)
        facts = {
            "rebuilds": spec.rebuilds,
            "carried": spec.carried,
            "preset": defaults[name] != declared[name],
            "optional": defaults[name] is None,
            "outlastsPreset": _outlasts_preset(type(parameters), name),
            "step": getattr(spec, "step", None),
            "onlyWhen": spec.only_when,
            "belongsTo": sorted(parameters.owners(name)),
            "clearedWith": ("region",) if is_built_in else spec.cleared_with,
        }
        state[name] = {"type": spec.type, "value": value, "default": default, "place": spec.place}
        state[name] |= {key: fact for key, fact in facts.items() if fact}
    return state


def link_values(request: Request[Any], given: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """Each parameter's value in the result, and the value at which the address leaves it out."""
    parameters, usual = request.parameters, usual_values(request)
    defaults, found = parameters.defaults(getattr(parameters, "preset", None)), {}
    for name, spec in parameters.specs().items():
        value, default = link_text(getattr(parameters, name)), link_text(usual[name])
        if name == "dataset":  # As given, since the request has its edition spelt out.
            value = given.get(name, value)
        if spec.rebuilds and defaults[name] is None:
            # A data set or disease stays in the address if it was named there. So does a region
            # that something else brought in, which may itself be left out at its default.
            is_implied = name in request.domains and usual[name] is None
            default = "" if name in given or is_implied else value
        found[name] = value, default
    return found


def _outlasts_preset(parameters: type[Parameters], name: str) -> bool:
    """A preset replaces the assumptions, and leaves the choice of data unless it makes one."""
    specs = parameters.specs()
    spec, preset = specs[name], specs.get("preset")
    if spec.place == "explore":
        return True
    if not isinstance(preset, Preset):
        return False
    replaced = {other for values in preset.values.values() for other in values}
    is_data = spec.carried or spec.source == "data" or spec.place == "form"
    return is_data and replaced.isdisjoint({name, *parameters.owners(name)})
