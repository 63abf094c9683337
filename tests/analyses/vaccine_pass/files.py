"""A user's own files, for one invented region."""

import json

import numpy as np
import pandas as pd

DAYS = pd.date_range("2024-01-01", "2025-06-29")
CASES = (200 * np.exp(np.sin(np.arange(len(DAYS)) / 25))).round().astype(int)


def write(path, days=DAYS, **columns):
    pd.DataFrame({"date": days, **columns}).to_csv(path, index=False)
    return path


def census(path, **more):
    severe = np.convolve(0.005 * CASES, 0.9 ** np.arange(60))[: len(DAYS)].round().astype(int)
    return write(path, severe=severe, hospitalised=10 * severe, **more)


def doses(path):
    daily = np.where((np.arange(len(DAYS)) > 300) & (np.arange(len(DAYS)) < 480), 3000, 0)
    both = np.concatenate([daily, np.roll(daily, 21)])
    return write(path, DAYS.append(DAYS), dose=np.repeat([1, 2], len(DAYS)), count=both)


def _run(site, analysis, files, values):
    named = [part for path in files for part in ("--file", path)]
    settings = [f"{name}={value}" for name, value in values.items()]
    return site.command("run", analysis, *settings, *named, "--format", "json")


def from_files(site, analysis, files, **values):
    ran = _run(site, analysis, files, values)
    assert ran.exit_code == 0, ran.stderr
    return json.loads(ran.stdout)


def refusal_of(site, analysis, files, **values):
    ran = _run(site, analysis, files, values)
    assert ran.exit_code == 2, ran.stdout[:300]
    return ran.stderr


def bases(result):
    return {row["input"]: row["basis"] for row in result["tables"]["inputs"]}
