// A click on a chart whose trace or layout has `meta.opens` goes to that link.
// `meta.x` and `meta.y` name the parameters that take the clicked point's coordinates.
// With `meta.opensCustomData`, each point's `customdata` is its own link.
(() => {
  const listening = new WeakSet();

  function follow(plot, point) {
    const meta = point.data.meta ?? plot.layout.meta;
    const opens = meta?.opens ?? (meta?.opensCustomData && point.customdata);
    if (!opens) return;
    const address = new URL(opens, mitooshi.base());
    for (const axis of ["x", "y"]) {
      if (meta[axis]) address.searchParams.set(meta[axis], String(+point[axis].toFixed(4)));
    }
    mitooshi.go(address.href);
  }

  // A shape of a map.
  document.addEventListener("click", (event) => {
    const address = event.target.closest?.("[data-goes-to]")?.dataset.goesTo;
    if (address) mitooshi.go(address);
  });

  // Plots appear some time after the page, and a pointer reaches one before it can click it.
  document.addEventListener("pointerover", (event) => {
    const plot = event.target.closest?.(".js-plotly-plot");
    if (!plot?.on || listening.has(plot)) return;
    listening.add(plot);
    plot.on("plotly_click", ({ points }) => follow(plot, points[0]));
    if (plot.layout.meta || plot.data.some((trace) => trace.meta)) plot.dataset.opens = "";
  });
})();
