// The one writer of the address, and the links that depend on it.
(() => {
  const IDLE_MS = 300;
  let gesture = null; // The timer of the run of changes that makes one step of Back.
  let pointerIsDown = false;

  // An emptied box means "not given" wherever the data or a rule can fill it in.
  mitooshi.isDefault = ({ type, value, optional, default: usual }) =>
    value === usual ||
    (optional && value === "") ||
    (type === "number" && value !== "" && usual !== "" && +value === +usual);

  // To the other scripts, `mode`, `chart` and `sliders` are parameters that no preset replaces.
  const DISPLAY_KEY = { type: "string", place: "link", outlastsPreset: true };

  // The values that differ from their defaults, of the parameters in force that `wanted` keeps.
  mitooshi.linkValues = (wanted = () => true) => {
    const { parameters, display = {}, language, choseLanguage } = mitooshi.page;
    const values = Object.entries(parameters)
      .filter(([name, parameter]) => !mitooshi.isDefault(parameter) && mitooshi.hasEffect(name) && wanted(name, parameter))
      .map(([name, { value }]) => [name, value])
      .concat(Object.entries(display).filter(([name]) => wanted(name, DISPLAY_KEY)));
    // A date with no model means the earlier forecast, so even the default one is spelt out.
    const isDated = values.some(([name]) => name === "as_of" || name === "end");
    if (isDated && parameters.model?.value && wanted("model", parameters.model)) values.push(["model", parameters.model.value]);
    return Object.fromEntries(choseLanguage ? [...values, ["lang", language]] : values);
  };

  function write(method) {
    try {
      history[method](null, "", mitooshi.address(mitooshi.page.page, mitooshi.linkValues()));
    } catch {
      // Safari limits how often the address may change. The gesture's end writes it again.
    }
  }

  // A slider takes its last value a frame after it is let go, which on a slow device is long.
  function endGesture() {
    const ending = gesture;
    mitooshi.afterDrawing(() => mitooshi.afterDrawing(() => gesture === ending && endIfStill()));
  }

  function endIfStill() {
    if (pointerIsDown || mitooshi.isAddressBehind()) {
      gesture = setTimeout(endGesture, IDLE_MS);
      return;
    }
    gesture = null;
    write("replaceState");
    refreshLinks();
  }

  mitooshi.on("changed", () => {
    write(gesture ? "replaceState" : "pushState");
    clearTimeout(gesture);
    gesture = setTimeout(endGesture, IDLE_MS);
    refreshLinks();
  });
  mitooshi.on("respelt", () => {
    write("replaceState");
    refreshLinks();
  });
  mitooshi.on("leaving", () => {
    clearTimeout(gesture);
    gesture = null;
  });
  document.addEventListener("pointerdown", () => (pointerIsDown = true));
  for (const end of ["pointerup", "pointercancel"]) {
    window.addEventListener(end, () => (pointerIsDown = false));
  }

  function refreshLinks() {
    for (const link of mitooshi.all("[data-language]")) {
      const address = new URL(location.href);
      address.searchParams.set("lang", link.dataset.language);
      link.href = address;
    }
  }
  for (const event of ["drawn", "chosen"]) mitooshi.on(event, refreshLinks);

  // The link of the result on show, with its data set and day spelt out.
  mitooshi.pinnedLink = (more = {}) => {
    const { page, pinned, language, choseLanguage } = mitooshi.page;
    const values = Object.fromEntries(new URLSearchParams(pinned));
    return mitooshi.forOthers(mitooshi.address(page, { ...values, ...(choseLanguage && { lang: language }), ...more }));
  };

  mitooshi.copy = async (button, text) => {
    const { words } = mitooshi.page;
    try {
      await (typeof text === "string" ? navigator.clipboard.writeText(text) : copyOnceKnown(text));
      button.dataset.done = words.copied;
      setTimeout(() => delete button.dataset.done, 2000);
    } catch {
      // Browsers offer the clipboard only to HTTPS and localhost.
      const known = await text;
      if (known) prompt(words.copy_by_hand, known);
    }
  };

  // Safari allows a copy only during the click, but takes a promise of what is to be copied.
  function copyOnceKnown(text) {
    const { clipboard } = navigator;
    const known = () => text.then((value) => value ?? Promise.reject(new Error("Nothing to copy")));
    if (!window.ClipboardItem) return known().then((value) => clipboard.writeText(value));
    const blob = known().then((value) => new Blob([value], { type: "text/plain" }));
    blob.catch(() => {}); // `write` fails too.
    return clipboard.write([new ClipboardItem({ "text/plain": blob })]);
  }

  mitooshi.actions["copy-link"] = (button) => {
    const current = () => (mitooshi.refusesStale(button) ? null : mitooshi.pinnedLink(mitooshi.page.display));
    const link = mitooshi.isSettled() ? current() : mitooshi.settled().then(current);
    if (link) mitooshi.copy(button, link);
  };
})();
