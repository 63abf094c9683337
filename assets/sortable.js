// Sorts the tables of layouts/parts/sortable.py, and keeps the order while the controls move.
(() => {
  const chosen = new Map(); // By the table's name: { column, sign }.

  function compare(a, b, sign) {
    if (a === "" || b === "") return +(a === "") - +(b === "");
    return sign * (Number.isNaN(a - b) ? a.localeCompare(b, mitooshi.page.language) : a - b);
  }

  function sort(table) {
    if (!chosen.has(table.dataset.sortable)) return;
    const { column, sign } = chosen.get(table.dataset.sortable);
    const order = (row) => row.cells[column]?.dataset.order ?? "";
    const [body] = table.tBodies;
    body.append(...[...body.rows].sort((a, b) => compare(order(a), order(b), sign)));
    for (const heading of table.tHead.rows[0].cells) {
      if (heading.cellIndex !== column) heading.removeAttribute("aria-sort");
      else heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    }
  }

  document.addEventListener("click", (event) => {
    const heading = event.target.closest("[data-sortable] thead button")?.closest("th");
    if (!heading) return;
    const [table, column] = [heading.closest("table"), heading.cellIndex];
    const before = chosen.get(table.dataset.sortable);
    // Names start from the first, and figures from the largest.
    const sign = before?.column === column ? -before.sign : column === 0 ? 1 : -1;
    chosen.set(table.dataset.sortable, { column, sign });
    sort(table);
  });

  for (const event of ["drawn", "updated"]) {
    mitooshi.on(event, () => mitooshi.all("[data-sortable]").forEach(sort));
  }
})();
