// Into and out of the brief and the presentation, and choosing what they show.
(() => {
  const remembered = new Map(); // The last choice in each mode of each page.
  const keyOf = (mode) => `${mitooshi.page.page} ${mode}`;
  const addressWith = (display) =>
    mitooshi.address(mitooshi.page.page, {
      ...mitooshi.linkValues((name) => !(name in mitooshi.page.display)),
      ...display,
    });

  mitooshi.actions["show-as"] = ({ dataset: { mode } }) => {
    if (mode === "present") mitooshi.actions["full-screen"]();
    const { chart, ...kept } = remembered.get(keyOf(mode)) ?? mitooshi.page.display;
    const onShow = (name) => mitooshi.page.charts.some((each) => each.name === name);
    const charts = chart?.split(",").filter(onShow).join();
    mitooshi.go(addressWith({ mode, ...(charts && { chart: charts }), ...kept }));
  };

  mitooshi.actions.leave = () => {
    const { mode, display, presents } = mitooshi.page;
    if (presents) return mitooshi.go(mitooshi.talks.address(`talk/${presents.id}`));
    remembered.set(keyOf(mode), display);
    mitooshi.go(addressWith({}), () => document.querySelector(`.share [data-mode="${mode}"]`)?.focus());
  };

  mitooshi.actions["open-dialog"] = (button) => mitooshi.part(button.dataset.dialog).showModal();
  mitooshi.actions["close-dialog"] = (button) => button.closest("dialog").close();
  mitooshi.on("leaving", () => document.querySelector("dialog[open]")?.close());
  document.addEventListener("click", (event) => {
    if (event.target.closest(".to-warnings")) document.querySelector("dialog[data-part=warnings]")?.showModal();
  });

  // The boxes are kept while the options stay the same, so that the focus stays on one.
  function offer(holder, options, fewest, choose) {
    const listed = JSON.stringify(options.map(({ name, label }) => [name, label]));
    if (holder.dataset.listed !== listed) {
      holder.dataset.listed = listed;
      const box = (name) => mitooshi.make("input", { type: "checkbox", value: name });
      holder.replaceChildren(...options.map(({ name, label }) => mitooshi.make("label", {}, box(name), label)));
    }
    const boxes = [...holder.querySelectorAll("input")];
    const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
    const most = holder.closest("[data-most]")?.dataset.most ?? Infinity;
    const limit = () => {
      const { length } = ticked();
      const isFixed = (index) => options[index].cited && mitooshi.page.mode === "brief";
      boxes.forEach((box, index) => (box.disabled = isFixed(index) || (box.checked ? length <= fewest : length >= most)));
    };
    boxes.forEach((box, index) => (box.checked = options[index].chosen));
    limit();
    holder.onchange = () => {
      limit();
      choose(ticked().join());
      mitooshi.emit("changed");
    };
  }

  function offerCharts() {
    const holder = mitooshi.part("chart-choices");
    // While a newer choice is on its way, the boxes are ahead of the charts.
    if (!holder || document.body.classList.contains("updating")) return;
    offer(holder, mitooshi.page.charts, 1, (names) => {
      mitooshi.page.display.chart = names;
      mitooshi.refresh();
    });
  }

  function offerSliders() {
    const holder = mitooshi.part("slider-choices");
    if (!holder) return;
    const named = mitooshi.page.display.sliders?.split(",");
    const options = mitooshi.all("[data-slider]").flatMap((place) => {
      const { slider: name, label, usual } = place.dataset;
      const chosen = named ? named.includes(name) : usual === "true";
      // A control that has no effect under the other settings is hidden already.
      const hasEffect = !place.querySelector("[data-control]").hidden;
      place.hidden = !(chosen && hasEffect);
      return chosen || hasEffect ? [{ name, label, chosen }] : [];
    });
    offer(holder, options, 0, (names) => (mitooshi.page.display.sliders = names));
  }

  mitooshi.on("drawn", offerCharts);
  mitooshi.on("updated", offerCharts);
  mitooshi.on("drawn", offerSliders);
  mitooshi.on("changed", offerSliders);
})();
