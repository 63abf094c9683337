"""Tying a request to its data: an upload's edition, and the hash of the public counts."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mitooshi.analyses.core.declaration import Analysis, P, Request
from mitooshi.analyses.core.parameters import clip
from mitooshi.analyses.core.result import Result
from mitooshi.analyses.inputs.revision import LENGTH, REVISED
from mitooshi.datasets.library import Library
from mitooshi.errors import InputError
from mitooshi.locales import message


def parse_pinned(
    analysis: Analysis[P], given: Mapping[str, str], library: Library
) -> tuple[str | None, P]:
    """The link's `revision`, and its parameters with each upload's edition spelt out.

    The edition is settled once, so one that arrives during the work cannot be mixed in.
    """
    values = dict(given)
    revision = values.pop("revision", None) if analysis.resolve else None
    if revision is not None and not re.fullmatch(f"[0-9a-f]{{{LENGTH}}}", revision):
        expected = message("editions.expected_revision")
        cause = message("error.value", name="revision", value=clip(revision), expected=expected)
        raise InputError(cause, "revision")
    parameters = analysis.parameters.parse(values)
    if dataset := getattr(parameters, "dataset", None):
        parameters = parameters.replace(dataset=library.pinned(dataset))
    return revision, parameters


def noting_revision(request: Request[Any], result: Result) -> Result:
    if request.revision in (None, result.data.revision):
        return result
    return replace(result, warnings=(REVISED, *result.warnings))
