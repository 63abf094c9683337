// Plotly's own resizing can leave a legend that has changed its rows lying over the curves.
(() => {
  const AFTER_PLOTLY_MS = 250;
  let width = innerWidth;
  let timer;

  // Fits a plot to its box at once.
  mitooshi.refit = (plot) => {
    if (!plot?.layout || !plot.offsetParent) return;
    Plotly.relayout(plot, { autosize: true });
    Plotly.redraw(plot);
  };

  window.addEventListener("resize", () => {
    if (innerWidth === width) return; // A phone's height changes as it scrolls.
    width = innerWidth;
    clearTimeout(timer);
    timer = setTimeout(() => mitooshi.all(".js-plotly-plot").forEach(mitooshi.refit), AFTER_PLOTLY_MS);
  });
})();
