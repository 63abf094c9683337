// Puts a drawn chart into sentences, from the values that Plotly holds. summaries.js shows them.
(() => {
  const MOST_SERIES = 16;
  const MOST_ROWS = 24;

  const say = (key, values) =>
    mitooshi.page.words[`summary.${key}`].replace(/\{(\w+)\}/g, (_, name) => values[name]);
  const listed = (items) => items.filter(Boolean).join(say("separator"));
  // Plotly's labels are markup. An inert document reads them without running or loading anything.
  const parsed = (markup) => new DOMParser().parseFromString(markup.replaceAll("<br>", " "), "text/html").body.textContent;
  const unmarked = (label = "") => (/[<&]/.test(label) ? parsed(label) : String(label)).trim();
  const least = (items, of) => items.reduce((best, item) => (of(item) < of(best) ? item : best));
  const most = (items, of) => least(items, (item) => -of(item));

  const hasRows = (axis) => axis.type === "category" || Boolean(axis.ticktext?.length);

  function spell(axis, value) {
    const locale = mitooshi.page.language === "ja" ? "ja" : "en-GB";
    if (axis.type === "date") return new Date(value).toLocaleDateString(locale, { dateStyle: "long", timeZone: "UTC" });
    if (axis.type === "category") return unmarked(axis._categories[Math.round(value)]);
    if (hasRows(axis)) {
      const ticks = Array.from(axis.tickvals, (at, index) => ({ at, index }));
      return unmarked(axis.ticktext[least(ticks, ({ at }) => Math.abs(at - value)).index]);
    }
    const isShare = /[p%]$/.test(axis.tickformat ?? "");
    if (isShare && value >= 0.9995 && value < 1) return ">99.9%";
    if (value > 0 && value < 1e-6) return isShare ? "<0.0001%" : "<0.000001";
    const isWhole = Math.abs(value) >= (isShare ? 1 : 100);
    const digits = isWhole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
    return (value + 0).toLocaleString(locale, { style: isShare ? "percent" : "decimal", ...digits });
  }

  // A trace's points, along the axis that orders them (`at`) and the axis of their `value`.
  function seriesOf(trace, layout) {
    const axes = { x: layout[trace.xaxis.replace("x", "xaxis")], y: layout[trace.yaxis.replace("y", "yaxis")] };
    const [along, across] = trace.orientation === "h" || hasRows(axes.y) ? "yx" : "xy";
    const read = (side, index) => axes[side].d2c(trace[side][index] ?? undefined);
    const [first, last] = axes[along].range.map((end) => axes[along].r2c(end)).sort((a, b) => a - b);
    const slack = 1e-9 * (last - first);
    const errors = trace[`error_${across}`];
    const points = Array.from(trace[along] ?? [], (_, index) => {
      const base = trace.base?.[index] ?? (typeof trace.base === "number" ? trace.base : undefined);
      const value = read(across, index) + (base ?? 0);
      const point = { at: read(along, index), value, base };
      if (!errors?.visible || !errors.array) return point;
      return { ...point, low: value - (errors.arrayminus ?? errors.array)[index], high: value + errors.array[index] };
    }).filter(({ at }) => at >= first - slack && at <= last + slack);
    const at = (point) => spell(axes[along], point.at);
    const top = Math.max(...axes[across].range.map((end) => axes[across].r2c(end)));
    const value = (number) => spell(axes[across], number) + (number > top + 1e-9 * Math.abs(top) ? say("cut") : "");
    return {
      points,
      known: points.filter((point) => Number.isFinite(point.value)),
      isRows: hasRows(axes[along]),
      at,
      value,
      place: (point) => say(axes[along].type === "date" ? "on" : "at", { at: at(point), value: value(point.value) }),
    };
  }

  function course({ points, known, place, value }, trace) {
    const [start, end] = [known[0], known.at(-1)];
    const [low, high] = [least, most].map((pick) => pick(known, (point) => point.value));
    if (known.length === 1) return place(start);
    const isEnd = (point) => [start, end].some((other) => value(other.value) === value(point.value));
    const hasGaps = points.indexOf(end) - points.indexOf(start) >= known.length && !trace.connectgaps;
    const turns = [["peaks", high], ["dips", low]].filter(([, point]) => !isEnd(point));
    turns.sort(([, a], [, b]) => known.indexOf(a) - known.indexOf(b));
    const steps = [["starts", start], ...turns, ["ends", end]];
    return listed([...steps.map(([key, point]) => say(key, { place: place(point) })), hasGaps && say("gaps")]);
  }

  function extremes({ known, place }) {
    const [low, high] = [least, most].map((pick) => place(pick(known, (point) => point.value)));
    return say("cloud", { number: known.length, low, high });
  }

  function rows({ known, at, value }) {
    const row = (point) => {
      const range = (low, high) => say("range", { low: value(low), high: value(high) });
      const reach = point.base === undefined ? value(point.value) : range(point.base, point.value);
      const interval = Number.isFinite(point.low + point.high) && range(point.low, point.high);
      return say(interval ? "row_with_interval" : "row", { at: at(point), value: reach, interval });
    };
    return listed(known.map(row));
  }

  // A band is one outline, which passes each place twice.
  function band({ known, at, value }) {
    const span = (point) => {
      const values = known.filter((other) => other.at === point.at).map((other) => other.value);
      return { at: at(point), low: value(Math.min(...values)), high: value(Math.max(...values)) };
    };
    const [start, top, end] = [least(known, (p) => p.at), most(known, (p) => p.value), most(known, (p) => p.at)];
    const places = new Map([start, top, end].map((point) => [point.at, point]));
    return listed([...places.values()].map((point) => say("band", span(point))));
  }

  function grid(trace, { xaxis, yaxis }) {
    const cells = Array.from(trace.z).flatMap((row, y) => Array.from(row, (value, x) => ({ x, y, value })));
    const known = cells.filter(({ value }) => Number.isFinite(value));
    if (!known.length) return null;
    const place = ({ x, y, value }) =>
      say("cell", { x: spell(xaxis, xaxis.d2c(trace.x[x])), y: spell(yaxis, yaxis.d2c(trace.y[y])), value: spell({}, value) });
    return say("grid", { low: place(least(known, (cell) => cell.value)), high: place(most(known, (cell) => cell.value)) });
  }

  function sentence(trace, layout) {
    if (trace.type === "heatmap") return grid(trace, layout);
    const series = seriesOf(trace, layout);
    const { known, isRows } = series;
    if (!known.length) return null;
    const isBand = trace.fill === "toself";
    const isOrdered = known.every((point, index) => !index || point.at > known[index - 1].at);
    const isCloud = isRows ? known.length > MOST_ROWS : trace.mode === "markers" && !isOrdered;
    const what = (isBand ? band : isCloud ? extremes : isRows ? rows : course)(series, trace);
    // A band without an entry in the legend has its line's name.
    const own = unmarked(trace._input.name) || say("unnamed");
    const name = isBand && trace._input.showlegend === false ? say("band_of", { name: own }) : own;
    const panel = layout.xaxis2 && layout.annotations.find(({ xref }) => xref === `${trace.xaxis} domain`);
    return say("series", { name: listed([panel && unmarked(panel.text), name]), what });
  }

  function frame(layout, data) {
    const { xaxis, yaxis } = layout;
    const title = (axis) => unmarked(axis._input?.title?.text);
    const [along, across] = hasRows(yaxis) && !hasRows(xaxis) ? [yaxis, xaxis] : [xaxis, yaxis];
    const name = title(across) || say("unnamed");
    if (along === yaxis) return say("frame_rows", { name });
    if (hasRows(along)) return say("frame_grid", { name, along: title(along) });
    const ends = data.flatMap((trace) => {
      const isGrid = trace.type === "heatmap";
      const places = isGrid ? Array.from(trace.x) : seriesOf(trace, layout).known.map(({ at }) => at);
      return places.length ? [least(places, (at) => at), most(places, (at) => at)] : [];
    });
    if (!ends.length) return say("empty");
    const [first, last] = [Math.min(...ends), Math.max(...ends)].map((at) => spell(along, at));
    const key = along.type === "date" && !title(along) ? "frame_dates" : "frame";
    return say(key, { name, along: title(along), first, last }) + (across.type === "log" ? say("log") : "");
  }

  function marks({ shapes, xaxis, yaxis }) {
    const said = shapes.map(({ type, name: unseen, label, xref, x0, x1, yref, y0, y1 }) => {
      const name = unmarked(label?.text || unseen || "");
      if (!name) return null;
      if (type === "line" && /\d/.test(name) && (y0 === y1 || xaxis.type !== "date")) return name;
      if (yref === "y" && y0 === y1) return say("row", { at: name, value: spell(yaxis, yaxis.d2c(y0)) });
      if (xref !== "x") return name;
      const [low, high] = [x0, x1].map((end) => spell(xaxis, xaxis.d2c(end)));
      return say("row", { at: name, value: type === "line" ? low : say("range", { low, high }) });
    });
    return said.some(Boolean) && say("marks", { marks: listed([...new Set(said)]) });
  }

  mitooshi.chartWords = ({ _fullData, _fullLayout: layout }) => {
    const data = _fullData.filter((trace) => trace.visible === true);
    // Lines and points come before their bands.
    const ordered = data.sort((a, b) => +(a.fill === "toself") - +(b.fill === "toself"));
    const series = ordered.map((trace) => sentence(trace, layout)).filter(Boolean);
    const more = series.length > MOST_SERIES && say("more", { number: series.length - MOST_SERIES });
    return [frame(layout, data), ...series.slice(0, MOST_SERIES), more, marks(layout)].filter(Boolean);
  };
})();
