// Gives each chart a name and a summary in words, once it has stopped moving.
(() => {
  const SETTLE_MS = 350;
  const watched = new WeakSet();
  let timer = null;

  function schedule() {
    document.body.classList.add("summarising");
    clearTimeout(timer);
    timer = setTimeout(summariseAll, SETTLE_MS);
  }

  function summariseAll() {
    const graphs = mitooshi.all(".chart-summary").map((holder) => [holder, holder.previousElementSibling]);
    // Plotly is loaded only once a page needs it.
    const isDrawn = ([, graph]) => graph?.querySelector(".js-plotly-plot")?._fullLayout;
    if (document.body.matches(".updating, .opening") || !graphs.every(isDrawn)) return schedule();
    for (const [holder, graph] of graphs) summarise(holder, graph);
    document.body.classList.remove("summarising");
  }

  function summarise(holder, graph) {
    const plot = graph.querySelector(".js-plotly-plot");
    if (!watched.has(plot)) plot.on("plotly_afterplot", schedule); // Also after a zoom.
    watched.add(plot);
    const title = graph.parentElement.closest(".block, .card").querySelector("h2, h3").textContent;
    graph.setAttribute("role", "img");
    graph.setAttribute("aria-label", title);
    const sentences = mitooshi.chartWords(plot);
    // Rewriting the same words would lose a screen reader's place.
    if (sentences.join("") === holder.textContent) return;
    for (const list of holder.parentElement.querySelectorAll(".chart-summary, .summary-shown")) {
      list.replaceChildren(...sentences.map((text) => mitooshi.make("li", {}, text)));
    }
  }

  mitooshi.on("drawn", schedule);
  mitooshi.on("updated", schedule);
})();
