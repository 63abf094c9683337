"""What must hold of any result, whatever was asked."""

import os
import re

ROUNDS = int(os.environ.get("SWEEP_ROUNDS", "3"))
IN_FULL = ROUNDS >= 100
_COUNT = re.compile(
    r"(peak_|final_|total_|daily_|variant_|known_)?"
    r"(cases|severe|hospitalised|patients|deaths|admissions|infections|infected|doses|beds|i1|i2|s)"
    r"(_per_day|_national|_lower|_upper|_median|_with|_without|_beds|_v)?"
)
_NO_NUMBER = re.compile(r"\b(nan|inf)\b|None[^ ]|[{}]")


def counts(result):
    """Each count's table, name and values. The summary is a table of one row."""
    for table, rows in {**result["tables"], "summary": [result["summary"]]}.items():
        for name in filter(_COUNT.fullmatch, rows[0] if rows else ()):
            yield table, name, [row[name] for row in rows]


def without_given(text, given):
    """A reply may quote the words that it was sent."""
    for value in given:
        text = text.replace(str(value).strip(), "") if isinstance(value, str) else text
    return text


def flaws(result):
    for table, name, values in counts(result):
        if any(isinstance(value, int | float) and value < 0 for value in values):
            yield f"{table}.{name} is negative"
        # A NaN leaves as null. Where no data is read, no modelled count can be unknown.
        modelled = table not in ("summary", "happened") and result["data"]["origin"] == "published"
        if modelled and None in values:
            yield f"{table}.{name} is not a number"
    for sentence in (result["answer"], *result["findings"].values(), *result["warnings"]):
        if _NO_NUMBER.search(without_given(sentence, result["parameters"].values())):
            yield sentence
