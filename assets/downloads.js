// The numbers and images under each chart, always of the result on show.
(() => {
  const MOST_ROWS = 3000; // More would freeze the page.
  const IMAGE = { width: 1000, height: 420 };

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

  const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  // Plotly wraps no text. A Japanese character is about as wide as two Latin ones.
  function wrapped(text, width) {
    const lines = [""];
    const widthOf = (line) => line.length + (line.match(/[^\0-\u2e7f]/g)?.length ?? 0);
    for (const word of text.match(/[\0-\u2e7f]*?[ &]|[\0-\u2e7f]+|.[、。）]?/gu) ?? []) {
      if (widthOf(lines.at(-1) + word) > width) lines.push("");
      lines[lines.length - 1] += word;
    }
    return lines.map(plain).join("<br>");
  }

  // An image travels alone, so it carries its title, the answer, its kind, its source and its link.
  function saveImage(block, format) {
    const plot = block.querySelector(".js-plotly-plot");
    const [data, layout] = [plot.data, structuredClone(plot.layout)];
    const { page, credit } = mitooshi.page;
    const lines = [block.querySelector(".note").textContent, credit, mitooshi.pinnedLink()];
    const text = lines.filter(Boolean).map((line) => wrapped(line, 135)).join("<br>");
    const room = 16 * text.split("<br>").length;
    const footer = {
      text,
      ...{ xref: "paper", x: 0, xanchor: "left", yref: "paper", y: 0, yanchor: "top", yshift: -62 },
      ...{ align: "left", showarrow: false, font: { size: 11 } },
    };
    Object.assign(layout, {
      title: {
        text: plain(block.querySelector("h3").textContent),
        subtitle: { text: wrapped(document.getElementById("answer").textContent, 135), font: { size: 12 } },
        ...{ x: 0.02, y: 0.96, yanchor: "top" },
      },
      margin: { l: 80, r: 30, t: 160, b: 80 + room },
      annotations: [...(layout.annotations ?? []), footer],
    });
    const size = { width: IMAGE.width, height: Math.max(plot.offsetHeight, IMAGE.height) + 220 + room };
    const filename = `${page}-${block.dataset.block}`;
    Plotly.downloadImage({ data, layout }, { format, filename, ...size, scale: format === "png" ? 2 : 1 });
  }

  mitooshi.on("drawn", refresh);
  mitooshi.on("updated", refresh);
  document.addEventListener("toggle", refresh, true);
  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-image]");
    if (button) saveImage(button.closest("[data-block]"), button.dataset.image);
  });
})();
