// The numbers under each chart, always of the result on show.
(() => {
  const MOST_ROWS = 3000; // More would freeze the page.

  function withSettings(route) {
    const { pinned, language } = mitooshi.page;
    const address = new URL(route, mitooshi.base());
    for (const [name, value] of new URLSearchParams(pinned)) address.searchParams.set(name, value);
    address.searchParams.set("lang", language);
    return address.href;
  }

  function refresh() {
    for (const link of mitooshi.all("[data-export]")) link.href = withSettings(link.dataset.export);
    if (document.body.classList.contains("updating")) return;
    mitooshi.all("details[open] [data-table]").forEach(fillTable);
  }

  async function fillTable(holder) {
    const address = withSettings(holder.dataset.table);
    if (holder.dataset.filledFrom === address) return;
    holder.dataset.filledFrom = address;
    let content;
    try {
      const reply = await (await fetch(address)).json();
      content = reply.error ?? tableOf(Object.values(reply.tables)[0], JSON.parse(holder.dataset.labels));
    } catch {
      holder.dataset.filledFrom = "";
      return holder.replaceChildren(mitooshi.page.words.no_table);
    }
    if (holder.dataset.filledFrom === address) holder.replaceChildren(content);
  }

  function tableOf(rows, labels) {
    const { words, language } = mitooshi.page;
    if (!rows.length) return words.no_rows;
    const digits = new Intl.NumberFormat(language, { maximumSignificantDigits: 5 });
    const whole = new Intl.NumberFormat(language, { maximumFractionDigits: 0 });
    const spell = (value) => {
      if (typeof value === "number") return (Math.abs(value) < 1e4 ? digits : whole).format(value);
      return value === null ? "–" : typeof value === "boolean" ? words[value] : value;
    };
    const table = document.createElement("table");
    const head = table.createTHead().insertRow();
    for (const name of Object.keys(rows[0])) {
      const code = mitooshi.make("code", {}, name);
      head.append(mitooshi.make("th", { scope: "col" }, labels[name] ?? "", code));
    }
    const body = table.createTBody();
    for (const row of rows.slice(0, MOST_ROWS)) {
      const line = body.appendChild(document.createElement("tr"));
      for (const value of Object.values(row)) line.insertCell().textContent = spell(value);
    }
    if (rows.length > MOST_ROWS) table.createCaption().append(`${digits.format(MOST_ROWS)} / ${whole.format(rows.length)}: ${words.more_rows}`);
    return table;
  }

  mitooshi.on("drawn", refresh);
  mitooshi.on("updated", refresh);
  document.addEventListener("toggle", refresh, true);
})();
