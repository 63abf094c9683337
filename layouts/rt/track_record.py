"""The panels that say how past forecasts did: the place's own, beside all regions'."""

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Table
from mitooshi.analyses.core.links import read_address
from mitooshi.analyses.inputs import EVERY_REGION
from mitooshi.analyses.inputs.cases import place_names
from mitooshi.analyses.rt.forecast import ForecastParameters
from mitooshi.analyses.rt.peak_record import CHANCES, PeakRecord, peak_record_of
from mitooshi.analyses.rt.record import FEW_FORECASTS, TrackRecord, record_of
from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.parts.view import Panel, ViewContext
from mitooshi.layouts.sentinel.this_week import chance_text
from mitooshi.locales.numbers import UNKNOWN, count
from mitooshi.models.forecast.peak import PEAK_TIMES
from mitooshi.models.forecast.weeks import HORIZONS

_Shown = ViewContext[ForecastParameters]


def record_note(shown: _Shown) -> str | None:
    """The sentence beside the forecast, which names whose record it is."""
    t, (name, rows) = shown.translator, _scopes(shown)[0]
    record = _record(shown, **rows)
    return t("forecast.record.of", place=name, sentence=record.sentence()) if record else None


def weeks_without_skill(shown: _Shown) -> list[int]:
    rows = _scopes(shown)[0][1]
    records = {week: _record(shown, horizon=week, **rows) for week in HORIZONS}
    return [week for week, record in records.items() if record and not record.has_skill]


def record_panel(shown: _Shown) -> Panel:
    t, summary = shown.translator, shown.result.summary
    if shown.companion is None:
        parts: list[Component] = [html.P(t("forecast.record.awaited"))]
    elif record := _record(shown, **_scopes(shown)[0][1]):
        parts = [_by_week(shown), html.P(" ".join(_remarks(shown, record)))]
    else:
        parts = [html.P(t("forecast.record.none"))]
    page, values = read_address(summary["track_record"])
    more = html.A(t("forecast.record.more"), href=t.link(page, **values))
    return Panel(
        id="record",
        title=t("forecast.record.title"),
        note=t("forecast.record.revised"),
        tables=(),
        content=html.Div([*parts, html.P(more, className="note")]),
    )


def peak_panel(shown: _Shown) -> Panel:
    t, summary = shown.translator, shown.result.summary
    chances = {name: chance_text(summary[name]) for name in CHANCES}
    parts: list[Component] = [html.P(t("forecast.peak.chances", **chances), className="peak")]
    past = shown.companion.tables.get("past_peaks") if shown.companion else None
    records = [
        (name, peak_record_of(past, shown.parameters.as_of, **rows) if past else None)
        for name, rows in _scopes(shown)
    ]
    if shown.companion is None:
        parts.append(html.P(t("forecast.record.awaited")))
    else:
        parts.append(html.P(" ".join(_peak_sentence(t, *named) for named in records)))
    if widest := records[-1][1]:
        title = html.Summary(t("forecast.peak.bands", place=records[-1][0]))
        parts.append(html.Details([title, peak_bands(t, widest.bands())], className="fold"))
    return Panel(
        id="peak",
        title=t("forecast.peak.title"),
        note=t("forecast.peak.note"),
        tables=("peak",),
        content=html.Div(parts),
    )


def peak_bands(t: Translator, bands: Table) -> Component:
    """A row for each band of stated chance, and a column for each time of the peak."""
    cells = {
        (low, high, time): t("forecast.peak.cell", share=f"{true:.0%}", forecasts=count(number))
        for time, low, high, number, _, true in zip(*bands.values(), strict=True)
    }
    rows = [
        [f"{100 * low:.0f}–{high:.0%}", *(cells.get((low, high, at), UNKNOWN) for at in PEAK_TIMES)]
        for low, high in sorted({key[:2] for key in cells})
    ]
    times = (t(f"forecast.peak.time.{time}") for time in PEAK_TIMES)
    return table([t("forecast.peak.stated"), *times], rows)


def _scopes(shown: _Shown) -> list[tuple[str, dict[str, object]]]:
    """The name and the backtest's rows of the place, then of all regions if there are others."""
    t, region = shown.translator, shown.parameters.region or ()
    every = (t("forecast.record.all_regions"), dict[str, object](pooled=True))
    if region == EVERY_REGION:
        return [every]
    own = (" + ".join(map(t.name, place_names(region))), dict[str, object](region="+".join(region)))
    past = _past(shown)
    has_others = past is not None and (past["pooled"] & (past["region"] != own[1]["region"])).any()
    return [own, every] if has_others else [own]


def _past(shown: _Shown) -> Table | None:
    return shown.companion.tables.get("past") if shown.companion else None


def _record(shown: _Shown, **equal: object) -> TrackRecord | None:
    past, since = _past(shown), shown.result.summary["record_start"]
    return record_of(past, shown.parameters.as_of, since, **equal) if past else None


def _by_week(shown: _Shown) -> Component:
    t, scopes = shown.translator, _scopes(shown)

    def cell(week: int, rows: dict[str, object]) -> str:
        if (found := _record(shown, horizon=week, **rows)) is None:
            return UNKNOWN
        held = f"{found.coverage_95:.0%}"
        return t("forecast.record.both", held=held, errors=found.errors("cell"))

    return table(
        [t("forecast.record.ahead"), *(name for name, _ in scopes)],
        [
            [t("forecast.record.week", week=week), *(cell(week, rows) for _, rows in scopes)]
            for week in HORIZONS
        ],
    )


def _remarks(shown: _Shown, record: TrackRecord) -> list[str]:
    t, (name, rows) = shown.translator, _scopes(shown)[-1]
    remarks = []
    # The place's own sentence stands above the chart.
    if "pooled" in rows and (overall := _record(shown, **rows)):
        remarks.append(t("forecast.record.of", place=name, sentence=overall.sentence()))
    if weeks := weeks_without_skill(shown):
        remarks.append(t("forecast.record.no_skill", weeks=weeks))
    if record.forecasts < FEW_FORECASTS:
        remarks.append(t("forecast.record.few"))
    return remarks


def _peak_sentence(t: Translator, place: str, record: PeakRecord | None) -> str:
    if record is None:
        return t("forecast.peak.no_record", place=place)
    stated, came = (f"{share:.0%}" for share in record.likeliest)
    forecasts = count(len(record.stated))
    return t("forecast.peak.record", place=place, forecasts=forecasts, stated=stated, came=came)
