"""How each measure of the Omicron projection is drawn, on every tab."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mitooshi.analyses.core import Table
from mitooshi.layouts.parts import palette
from mitooshi.layouts.parts.figures import (
    Column,
    Part,
    date_axis,
    level,
    shade,
    value_axis,
    value_range,
)
from mitooshi.layouts.parts.translator import Translator
from mitooshi.locales.numbers import count
from mitooshi.models.arrays import ONE_DAY
from mitooshi.models.omicron import TOKYO

_TOKYOS = "refit.severe.tokyo"


@dataclass(frozen=True)
class MeasureStyle:
    name: str
    colour: str
    unit: str
    form: str = "count"
    beds: int | None = None
    title_key: str = ""

    def title(self, t: Translator) -> str:
        return t(self.title_key or f"omicron.column.{self.name}")

    def axis(self, t: Translator, values: Column, *, log: bool, **more: Any) -> Part:
        log = log and self.form == "count"
        if self.form == "share":
            span = [0, 1.14]
        elif self.unit == "gdp":
            span = [float(values.min()) - 0.5, float(values.max()) + 1]
        else:
            span = value_range(values, self.beds or float(self.name == "ern"), log=log)
        title = t(f"omicron.axis.{self.unit}")
        return value_axis(title, log=log, form=self.form, range=span, **more)

    def levels(self, t: Translator, **more: Any) -> list[Part]:
        if self.beds:
            return [level(self.beds, t("omicron.chart.beds", beds=count(self.beds)), **more)]
        return [level(1, t("omicron.chart.ern_one"), **more)] if self.name == "ern" else []


MEASURES = {
    measure.name: measure
    for measure in (
        MeasureStyle(
            "severe", palette.SEVERE, "patients", beds=TOKYO.severe.beds, title_key=_TOKYOS
        ),
        MeasureStyle("cases_per_day", palette.CASES, "per_day"),
        MeasureStyle("hospitalised", palette.HOSPITAL, "patients", beds=TOKYO.hospitalised.beds),
        MeasureStyle(
            "severe_national", palette.SEVERE, "patients", beds=TOKYO.severe_national.beds
        ),
        MeasureStyle("deaths_per_day", palette.DEATHS, "per_day"),
        MeasureStyle("omicron_share", palette.NEW_VARIANT, "share", form="share"),
        MeasureStyle("ern", palette.RT, "ern", form="ratio"),
        MeasureStyle("gdp", palette.ECONOMY, "gdp", form="ratio"),
    )
}


def week_axis(t: Translator, table: Table) -> Part:
    on_thursdays = table["date"][0].item().isoweekday() == 4
    title = t("omicron.axis.week") if on_thursdays else t("omicron.axis.week_middle")
    return date_axis(t, title, uirevision=int(table["week"].max()))


def emergencies(t: Translator, weekly: Table) -> list[Part]:
    edges = np.flatnonzero(np.diff(weekly["emergency"], prepend=False, append=False))
    sunday = weekly["week_end"]
    return [
        shade(
            sunday[first] - 6 * ONE_DAY,
            sunday[after - 1] + ONE_DAY,
            t("omicron.chart.emergency") * (not number),
        )
        for number, (first, after) in enumerate(edges.reshape(-1, 2))
    ]
