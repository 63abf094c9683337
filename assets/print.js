// Printing any page, and the brief's date and count of pages.
(() => {
  const CHART_SCALE = 0.8;
  const SHARES_OF_HEIGHT = [1, 0.9, 0.8, 0.72];
  const TIGHTER_STYLES = ["tight", "two-columns"];
  const MOST_PAGES = 2;
  const root = document.documentElement;

  // A plot keeps the size that it had on the screen unless it is drawn again, and at once.
  function layOut(onPaper) {
    document.body.classList.toggle("on-paper", onPaper);
    mitooshi.all(".js-plotly-plot").forEach(mitooshi.refit);
  }

  function showDate() {
    const today = new Intl.DateTimeFormat(mitooshi.page.language === "ja" ? "ja" : "en-GB", { dateStyle: "long" });
    mitooshi.part("today")?.replaceChildren(today.format());
  }

  // Columns of a page's size break where pages do, so a hidden copy tells how many there will be.
  function countPages(sheet, fit) {
    const copy = sheet.cloneNode(true);
    copy.querySelectorAll(".js-plotly-plot").forEach((plot) => plot.remove());
    applyFit(copy, fit);
    const pages = mitooshi.make("div", { className: "on-paper trial-pages" }, copy);
    document.body.append(pages);
    const count = Math.round(pages.scrollWidth / pages.clientWidth);
    pages.remove();
    return count;
  }

  function applyFit(sheet, { share, tightness }) {
    TIGHTER_STYLES.forEach((name, step) => sheet.classList.toggle(name, step < tightness));
    sheet.style.setProperty("--chart-scale", CHART_SCALE * Math.sqrt(share));
    for (const { id, style } of sheet.querySelectorAll(".dash-graph")) {
      // A tornado's labels stand between its bars, so it may only shrink along with its type.
      style.maxHeight = `calc(${id === "body-tornado" ? Math.sqrt(share) : share} * ${style.height})`;
    }
  }

  // Charts give up a little height where that saves a page. Type and columns change only to avoid
  // a third. No text is ever cut.
  function fitToFewestPages(sheet) {
    let fewest = Infinity;
    let best;
    for (let tightness = 0; tightness <= TIGHTER_STYLES.length && fewest > MOST_PAGES; tightness++) {
      for (const share of SHARES_OF_HEIGHT) {
        const count = countPages(sheet, { share, tightness });
        if (count < fewest) [fewest, best] = [count, { share, tightness }];
      }
    }
    applyFit(sheet, best);
    sheet.querySelectorAll(".js-plotly-plot").forEach(mitooshi.refit);
    return fewest;
  }

  function showPageCount() {
    const [sheet, status] = [document.querySelector(".sheet"), mitooshi.part("page-count")];
    if (!sheet || !status) return;
    const { words, job } = mitooshi.page;
    const pages = fitToFewestPages(sheet);
    const said = [words.one_page, words.two_pages][pages - 1] ?? words.more_pages.replace("{pages}", pages);
    const text = job ? "" : said;
    if (status.textContent !== text) status.textContent = text;
    status.classList.toggle("caution", !job && pages > MOST_PAGES);
  }

  const sheetSize = new ResizeObserver(() => requestAnimationFrame(showPageCount));

  function follow() {
    const sheet = document.querySelector(".sheet");
    if (!sheet) return;
    showDate();
    showPageCount();
    sheetSize.observe(sheet);
    document.querySelector("[data-action=print]").disabled = !mitooshi.page.blocks;
  }

  mitooshi.on("drawn", follow);
  mitooshi.on("updated", follow);
  mitooshi.on("leaving", () => sheetSize.disconnect());
  mitooshi.actions.print = () => window.print();
  window.addEventListener("beforeprint", () => {
    // Every page repeats the kind and the data, since it may be parted from the first.
    root.style.setProperty("--credit", JSON.stringify(mitooshi.page.credit ?? ""));
    root.style.setProperty("--link", JSON.stringify(mitooshi.pinnedLink()));
    showDate();
    layOut(true);
  });
  window.addEventListener("afterprint", () => layOut(false));
})();
