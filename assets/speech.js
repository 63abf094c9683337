// What a screen reader is told of the controls, and of a new result.
(() => {
  const QUIET_MS = 700;
  const DAY_MS = 86400000;
  const NEWS = "#notices, #answer, #note-compare, #note-threshold, #note-tornado, #note-ranges";
  const voice = mitooshi.make("div", { className: "spoken", id: "voice" });
  voice.setAttribute("role", "status");
  document.body.append(voice);
  let told = null; // What each part said when last heard. Null until the first page is drawn.
  let timer = null;
  let pointerIsDown = false;

  const news = () => mitooshi.all(NEWS).map((part) => part.innerText.trim());

  function schedule() {
    clearTimeout(timer);
    timer = setTimeout(announce, QUIET_MS);
  }

  function announce() {
    if (pointerIsDown || document.body.matches(".updating, .opening")) return schedule();
    const fresh = news().filter((text) => text && !told.includes(text));
    told = news();
    if (fresh.length) voice.textContent = fresh.join(" ");
  }

  // A date's slider counts days since 1970.
  function spellDate(thumb) {
    const { parameters, language } = mitooshi.page;
    if (parameters[thumb.closest("[data-control]")?.dataset.control]?.type !== "date") return;
    const day = new Date(thumb.getAttribute("aria-valuenow") * DAY_MS);
    /** @type {Intl.DateTimeFormatOptions} */
    const options = { dateStyle: "long", timeZone: "UTC" };
    thumb.setAttribute("aria-valuetext", day.toLocaleDateString(language === "ja" ? "ja" : "en-GB", options));
  }

  function attachHelp(control) {
    const parts = [...control.querySelectorAll(".unit, .help")];
    parts.forEach((part, index) => (part.id = `help-${control.dataset.control}-${index}`));
    for (const input of parts.length ? control.querySelectorAll("input, [role=slider]") : []) {
      input.setAttribute("aria-describedby", parts.map(({ id }) => id).join(" "));
    }
  }

  mitooshi.on("drawn", () => {
    // As live regions of their own, these would be read out at every frame of a drag.
    document.getElementById("answer")?.removeAttribute("aria-live");
    document.getElementById("notices")?.removeAttribute("role");
    mitooshi.all("[data-control]").forEach(attachHelp);
    mitooshi.all("[role=slider]").forEach(spellDate);
    told ??= news();
    schedule();
  });
  mitooshi.on("shown", schedule);
  new MutationObserver((changes) => changes.forEach(({ target }) => spellDate(target))).observe(document.body, {
    subtree: true,
    attributeFilter: ["aria-valuenow"],
  });
  for (const event of ["pointerdown", "pointerup", "pointercancel"]) {
    window.addEventListener(event, () => (pointerIsDown = event === "pointerdown"));
  }
})();
