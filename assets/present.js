// The presentation: the full screen, Esc, the QR code, and charts that fill the room they have.
(() => {
  const SMALLEST_PLOT = { width: 360, height: 250 }; // In which a chart's labels still have room.
  const SMALLEST_PANEL = 0.55;
  const isPresenting = () => mitooshi.page.mode === "present" && !document.body.matches(".opening");
  const openDialog = () => document.querySelector("dialog[open]");

  // A browser may refuse, and a phone has no such thing. The view then fills the window.
  mitooshi.actions["full-screen"] = () => document.documentElement.requestFullscreen?.().catch(() => {});

  mitooshi.actions["show-code"] = () => {
    mitooshi.part("code").showModal();
    mitooshi.refresh();
  };

  // In the full screen the browser keeps Esc for itself, and only this event tells of it.
  document.addEventListener("fullscreenchange", () => {
    if (!isPresenting()) return;
    // The button that had the focus is hidden in the full screen.
    if (document.fullscreenElement) document.querySelector("main").focus();
    else if (openDialog()) openDialog().close();
    else mitooshi.actions.leave();
  });
  document.addEventListener(
    "keydown",
    ({ key, target }) => {
      const closesSomething = openDialog() || target.matches("[aria-expanded=true], [data-expanded]");
      if (key === "Escape" && isPresenting() && !closesSomething) mitooshi.actions.leave();
    },
    true,
  );
  mitooshi.on("opened", () => {
    if (document.fullscreenElement && mitooshi.page.mode !== "present") document.exitFullscreen();
  });

  // A chart is drawn small and magnified, so that its type, lines and margins all grow alike.
  function magnify(graph) {
    // One with a row for each item asks for more height, and a tornado needs nearly all of it.
    const asked = parseFloat(graph.style.height) * (graph.id === "body-tornado" ? 0.95 : 0.65);
    const height = Math.max(SMALLEST_PLOT.height, asked);
    const room = Math.min(graph.clientWidth / SMALLEST_PLOT.width, graph.clientHeight / height);
    const scale = Math.max(0.8, Math.min(room, Math.max(1, innerHeight / 560))).toFixed(2);
    const fitted = [graph.clientWidth, graph.clientHeight, scale].join();
    if (graph.dataset.fitted === fitted) return;
    graph.dataset.fitted = fitted;
    graph.style.setProperty("--chart-scale", scale);
    mitooshi.refit(graph.querySelector(".js-plotly-plot"));
  }

  // A table or map takes the largest size at which all of it shows. One that is too long scrolls.
  function fit(panel) {
    // A comparison gives up its differences before its type becomes too small for a room.
    panel.toggleAttribute("data-terse", false);
    if (shrink(panel) >= innerHeight / 768 || panel.id !== "body-compare") return;
    panel.toggleAttribute("data-terse", true);
    shrink(panel);
  }

  // Returns the scale that fits, or one below the smallest.
  function shrink(panel) {
    let scale = innerHeight / 620;
    const overflows = () =>
      [panel, ...panel.querySelectorAll(".plain-table")].some(
        (box) => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1,
      );
    do panel.style.setProperty("--panel-scale", scale);
    while (overflows() && (scale *= 0.93) > SMALLEST_PANEL);
    if (overflows()) panel.style.setProperty("--panel-scale", Math.max(1, innerHeight / 800));
    panel.tabIndex = 0;
    return scale;
  }

  const size = (body) => (body.matches(".dash-graph") ? magnify(body) : fit(body));
  const sizes = new ResizeObserver((entries) => entries.forEach(({ target }) => size(target)));

  // Graphs load a while after the page, in place of a stand-in.
  const arrivals = new MutationObserver(watchBlocks);
  function watchBlocks() {
    for (const block of mitooshi.all(".stage .block")) arrivals.observe(block, { childList: true, subtree: !block.querySelector(".dash-graph") });
    for (const body of mitooshi.all(".stage .block [id^=body-]")) {
      sizes.observe(body);
      size(body);
    }
  }
  mitooshi.on("drawn", watchBlocks);
  mitooshi.on("updated", watchBlocks);
  mitooshi.on("leaving", () => [sizes, arrivals].forEach((observer) => observer.disconnect()));
})();
