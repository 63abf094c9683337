// The boxes for numbers, dates and lists. The server reads what is typed, in whatever width.
(() => {
  const PAUSE_MS = 400;
  let pending = null;

  const nameOf = (box) => box.closest("[data-control]").dataset.control;
  const isBox = (target) => target.matches?.("[data-box]") && mitooshi.page.parameters[nameOf(target)];

  mitooshi.isTyping = () => pending !== null;
  mitooshi.finishTyping = () => {
    if (!pending) return;
    const { name, text } = pending;
    forget();
    mitooshi.change(name, "box", text);
  };

  function forget() {
    clearTimeout(pending?.timer);
    pending = null;
  }
  mitooshi.on("leaving", forget);

  document.addEventListener("input", ({ target }) => {
    if (!isBox(target) || document.body.matches(".opening")) return;
    if (pending?.name !== nameOf(target)) mitooshi.finishTyping();
    forget();
    const text = /** @type {HTMLInputElement} */ (target).value.trim();
    pending = { name: nameOf(target), text, timer: setTimeout(mitooshi.finishTyping, PAUSE_MS) };
  });

  // Whatever is pressed next acts on what was typed.
  window.addEventListener("click", mitooshi.finishTyping, true);
  document.addEventListener("focusout", ({ target }) => {
    if (!isBox(target) || document.body.matches(".opening")) return;
    mitooshi.finishTyping();
    mitooshi.showControl(nameOf(target), ["box"]);
  });

  function enter(name, text) {
    forget();
    mitooshi.change(name, "box", text);
    mitooshi.showControl(name);
  }

  document.addEventListener("keydown", (event) => {
    if (event.isComposing || !isBox(event.target)) return;
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (direction || event.key === "Enter") mitooshi.finishTyping();
    const name = nameOf(event.target);
    const { type, value, step = 1 } = mitooshi.page.parameters[name];
    if (!direction || !["number", "integer"].includes(type) || Number.isNaN(+value)) return;
    event.preventDefault();
    enter(name, String(+(+value + direction * step).toPrecision(12)));
  });

  // Typing in a list replaces its choice, which stays on show until then.
  for (const start of ["focusin", "click"]) {
    document.addEventListener(start, ({ target }) => target.closest?.(".mantine-Select-input:not([readonly])")?.select());
  }

  // The browser's own calendar, from a date input that lies unseen over the icon.
  for (const start of ["pointerdown", "click"]) {
    document.addEventListener(start, ({ target }) => {
      const calendar = target.closest?.("[data-calendar]");
      if (!calendar) return;
      calendar.value = mitooshi.page.parameters[nameOf(calendar)].value;
      if (start === "click") calendar.showPicker?.();
    });
  }
  document.addEventListener("change", ({ target }) => {
    const calendar = target.closest("[data-calendar]");
    if (calendar) enter(nameOf(calendar), calendar.value);
  });
})();
