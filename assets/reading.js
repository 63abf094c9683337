// The one screen for files that are not stored yet: their first rows, each column's role, any
// question, and the totals, curve and changes that follow.
(() => {
  const { make } = mitooshi;
  const word = (key, number) => mitooshi.page.words[key].replace("{number}", number);
  const button = (text, onclick, className = "button") => make("button", { className, onclick }, text);
  const list = (items) => make("ul", {}, ...items.map((text) => make("li", {}, text)));

  function menu(id, choices, chosen, choose) {
    const options = choices.map(([value, text]) => make("option", { value, selected: `${value}` === `${chosen}` }, text));
    return make("select", { id, onchange: ({ target }) => choose(target.value) }, ...options);
  }

  // An answer is for the file on show, and for others that have its headings.
  function answer(draft, options, on) {
    const before = draft.answers[draft.shown] ?? {};
    const column = options.columns?.match(/^#\d+:/)?.[0];
    const kept = (before.columns?.split(",") ?? []).filter((pair) => !column || !pair.startsWith(column));
    const columns = [...kept, options.columns].filter(Boolean).join();
    draft.answers[draft.shown] = { ...before, ...options, ...(columns && { columns }) };
    on.change();
  }

  function fileChoice(draft, { names }, on) {
    if (names.length < 2) return [];
    const choose = (at) => {
      draft.shown = +at;
      on.change();
    };
    const onchange = ({ target }) => {
      draft.skip = [...draft.skip.filter((at) => at !== draft.shown), ...(target.checked ? [draft.shown] : [])];
      on.change();
    };
    const skip = make("input", { type: "checkbox", id: "screen-skip", checked: draft.skip.includes(draft.shown), onchange });
    const files = menu("screen-file", [...names.entries()], draft.shown, choose);
    const labels = [make("label", {}, `${word("screen.file")} (${names.length}) `, files), make("label", {}, skip, word("screen.skipped"))];
    return [make("div", { className: "row" }, ...labels)];
  }

  function firstRows(draft, { columns, rows, roles, more_columns: more }, on) {
    if (!columns.length) return [];
    const roleMenu = ({ number, role }) => {
      const choose = (chosen) => answer(draft, { columns: `#${number}:${chosen}` }, on);
      const select = menu(`screen-role-${number}`, Object.entries(roles), role, choose);
      return make("td", {}, Object.assign(select, { ariaLabel: word("screen.role", number) }));
    };
    const head = [make("tr", {}, ...columns.map(({ number, heading }) => make("th", { scope: "col" }, heading || `#${number}`)))];
    if (Object.keys(roles).length) head.push(make("tr", {}, ...columns.map(roleMenu)));
    const cell = (text, at) => make("td", { className: columns[at].role === "ignore" ? "unused" : "" }, text);
    const body = rows.map((cells) => make("tr", {}, ...cells.map(cell)));
    const table = make("table", { translate: false }, make("thead", {}, ...head), make("tbody", {}, ...body));
    const rest = more ? [make("p", { className: "note" }, word("screen.more_columns", more))] : [];
    return [make("div", { className: "first-rows", tabIndex: 0 }, table), ...rest];
  }

  function refusal(draft, { error, cause, choices = [], status, mismatch }, on) {
    const buttons = choices.map(({ label, options }) => button(label, () => answer(draft, options, on)));
    if (status === 429) buttons.push(button(word("send_again"), on.change));
    if (status === 409 || status >= 500 || !status) buttons.push(button(word("screen.again"), on.change));
    if (mismatch && !draft.to && draft.files.length > 1) buttons.push(button(word("screen.separately"), on.separately));
    const title = make("strong", {}, word(choices.length ? "question" : "not_read"));
    const row = make("div", { className: "row" }, ...buttons);
    return [make("div", { className: "notice", role: "alert" }, title, make("p", {}, cause ?? error), row)];
  }

  function modeChoice(draft, on) {
    if (!draft.to || draft.edition.reuse_answers === false) return [];
    const choose = (mode) => {
      draft.edition.mode = mode;
      on.change();
    };
    const modes = ["merge", "replace"].map((mode) => [mode, word(`screen.${mode}`)]);
    return [make("label", { className: "row" }, word("screen.mode"), menu("screen-mode", modes, draft.edition.mode, choose))];
  }

  function changes({ changes: sentences, revisions, revised }) {
    if (!sentences) return [];
    const heading = revisions.length < revised ? [make("p", { className: "note" }, word("screen.largest"))] : [];
    const listed = revisions.length ? [...heading, list(revisions.map(({ text }) => text))] : [];
    return [make("div", { className: "changes" }, make("h4", {}, word("screen.changes")), ...sentences.map((text) => make("p", {}, text)), ...listed)];
  }

  // Dash fetches Plotly only for a page that has a chart of its own.
  async function plot(holder, { data, layout }) {
    if (typeof Plotly === "undefined") {
      const { plotlyjs_url: src } = JSON.parse(document.getElementById("_dash-config").textContent);
      await new Promise((onload) => document.head.append(make("script", { src, onload })));
    }
    if (holder.isConnected) Plotly.newPlot(holder, data, layout, { staticPlot: true, responsive: true });
  }

  function outcome({ facts, notes }, curve) {
    const rows = facts.map(([label, fact]) => make("div", {}, make("dt", {}, label), make("dd", {}, fact)));
    return [make("div", { className: "read-so-far" }, make("dl", {}, ...rows), curve), ...(notes.length ? [list(notes)] : [])];
  }

  mitooshi.readingScreen = (holder, draft, reply, on) => {
    const { file, error } = reply;
    const curve = make("div", { className: "curve", ariaHidden: "true" });
    const name = file?.names[file.at] ?? draft.files[0].name;
    const title = make("h3", { tabIndex: -1 }, `${word("screen.title")}: ${name}`);
    const accept = draft.to ? word("screen.accept", reply.edition) : word("screen.store");
    const buttons = [
      ...(error ? [] : [button(accept, on.accept, "button primary")]),
      button(word(draft.waiting.length ? "skip" : "screen.cancel"), on.cancel),
    ];
    const [focused, scrolled] = [holder.dataset.focused, holder.querySelector(".first-rows")?.scrollLeft];
    const parts = [
      title,
      ...(draft.to ? [make("p", { className: "note" }, word("screen.edition_of"), mitooshi.myUploads.name(draft.to))] : []),
      ...(file ? [...fileChoice(draft, file, on), ...firstRows(draft, file, on)] : []),
      ...modeChoice(draft, on),
      ...(error ? refusal(draft, reply, on) : [...changes(reply), ...outcome(reply, curve)]),
      make("div", { className: "row" }, ...buttons),
    ];
    const isNew = !holder.children.length;
    for (const old of holder.querySelectorAll(".js-plotly-plot")) Plotly.purge(old);
    holder.replaceChildren(make("div", { className: "card screen" }, ...parts));
    holder.querySelector(".first-rows")?.scrollTo(scrolled ?? 0, 0);
    holder.onchange = holder.onclick = ({ target }) => (holder.dataset.focused = /** @type {HTMLElement} */ (target).id);
    ((!isNew && focused && document.getElementById(focused)) || title).focus({ preventScroll: true });
    if (isNew) holder.scrollIntoView();
    if (!error) plot(curve, reply.figure);
  };
})();
