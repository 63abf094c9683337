// Fills the tables under "Show the numbers" with the result on show (see layouts/parts/numbers.py).
(() => {
  const MOST_ROWS = 3000; // More would freeze the page.

  function refresh() {
    if (document.body.classList.contains("updating")) return;
    mitooshi.all("details[open] [data-numbers]").forEach(fill);
  }

  async function fill(holder) {
    const { pinned, language, words } = mitooshi.page;
    const { href } = new URL(`${holder.dataset.numbers}&${pinned}&lang=${language}`, mitooshi.base());
    if (holder.dataset.filledFrom === href) return;
    holder.dataset.filledFrom = href;
    const reply = await fetch(href).then((response) => response.json()).catch(() => null);
    if (holder.dataset.filledFrom !== href) return;
    if (!reply?.tables) holder.dataset.filledFrom = ""; // Opening it again tries again.
    const [rows] = Object.values(reply?.tables ?? {});
    holder.replaceChildren(rows ? tableOf(rows, holder.dataset) : (reply?.error ?? words.no_table));
  }

  function tableOf(rows, dataset) {
    const { words, language } = mitooshi.page;
    if (!rows.length) return words.no_rows;
    const [labels, codes] = [JSON.parse(dataset.labels), JSON.parse(dataset.words)];
    const digits = new Intl.NumberFormat(language, { maximumSignificantDigits: 5 });
    const whole = new Intl.NumberFormat(language, { maximumFractionDigits: 0 });
    const choices = new Map(Object.entries(codes["*"] ?? {}));
    const inWords = (name, text, { parameter }) => {
      if (Object.hasOwn(codes[name] ?? {}, text)) return codes[name][text];
      if (!parameter) return text;
      const choice = (code) => choices.get(`${parameter}.${code}`) ?? (/^(true|false)$/.test(code) ? words[code] : code);
      return text.split(",").map(choice).join(",");
    };
    const spell = (name, value, row) => {
      if (value === null) return "–";
      if (typeof value === "boolean") return words[String(value)];
      if (typeof value === "string") return inWords(name, value, row);
      return name === "year" ? value : (Math.abs(value) < 1e4 ? digits : whole).format(value);
    };
    const table = document.createElement("table");
    const head = table.createTHead().insertRow();
    for (const name of Object.keys(rows[0])) {
      head.append(mitooshi.make("th", { scope: "col" }, labels[name] ?? "", mitooshi.make("code", {}, name)));
    }
    const body = table.createTBody();
    for (const row of rows.slice(0, MOST_ROWS)) {
      const line = body.appendChild(document.createElement("tr"));
      for (const [name, value] of Object.entries(row)) line.insertCell().textContent = spell(name, value, row);
    }
    if (rows.length > MOST_ROWS) {
      table.createCaption().append(`${whole.format(MOST_ROWS)} / ${whole.format(rows.length)}: ${words.more_rows}`);
    }
    return table;
  }

  mitooshi.on("drawn", refresh);
  mitooshi.on("updated", refresh);
  document.addEventListener("toggle", refresh, true);
})();
