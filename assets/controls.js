// From a moved control to the page's parameters, and from a result back to the controls.
(() => {
  const CATCH_UP_MS = 200;
  const DAY_MS = 86400000;
  let seen = new Map(); // Each control's last value, to tell a person's change from our own.
  let active = false;
  const behind = new Map(); // Which part of each control moved since the address was written.
  let catchUpTimer = null;
  let isRedrawHeld = false;

  const idOf = (name, part) => ({ type: part === "slider" ? "slider" : "control", name, part });
  const keyOf = ({ name, part }) => `${name} ${part}`;
  const isNumeric = ({ type }) => type === "number" || type === "integer";
  const namesData = (name) => name === "dataset" || name === "series";

  function toText(parameter, part, value) {
    if (parameter.type !== "date" || part !== "slider") return String(value ?? "");
    return new Date(value * DAY_MS).toISOString().slice(0, 10);
  }

  function fromText(parameter, part, text) {
    if (part !== "slider" || text === "") return text;
    if (parameter.type !== "date") return Number(text);
    return /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) / DAY_MS : NaN;
  }

  const inControl = (name, selector) => document.querySelector(`[data-control="${name}"] ${selector}`);

  const SELECTORS = { slider: "[role=slider]", select: ".mantine-Select-root", box: "[data-box]" };

  // Sets one part of a control, if it has that part, to its parameter's value.
  function show(name, part) {
    const parameter = mitooshi.page.parameters[name];
    const element = inControl(name, SELECTORS[part]);
    let value = fromText(parameter, part, parameter.value);
    if (!element || (part === "slider" && !Number.isFinite(value))) return;
    if (part === "slider") {
      // A thumb can go no further than its track, and must not drag a typed value back to it.
      const [low, high] = ["min", "max"].map((end) => +element.getAttribute(`aria-value${end}`));
      value = Math.min(Math.max(+value, low), high);
    }
    seen.set(keyOf(idOf(name, part)), value);
    mitooshi.setProps(idOf(name, part), { value: part === "select" ? value || null : value });
  }

  function showEveryPart(name, parts = Object.keys(SELECTORS)) {
    const { type, value } = mitooshi.page.parameters[name];
    if (type !== "boolean") return parts.forEach((part) => show(name, part));
    if (!inControl(name, "input")) return;
    seen.set(keyOf({ name, part: undefined }), value === "true");
    mitooshi.setProps({ type: "switch", name }, { checked: value === "true" });
  }
  mitooshi.showControl = showEveryPart;

  // The controls take the values that the result used: a default that followed another setting,
  // or a typed value in its usual spelling. A box is never rewritten under the reader's fingers.
  mitooshi.followResult = (values, redrawn) => {
    const { parameters } = mitooshi.page;
    const before = JSON.stringify(mitooshi.linkValues());
    const moved = new Set();
    // Twice, since a value that is taken may bring other controls into force.
    for (const [name, [value, usual]] of [...Object.entries(values), ...Object.entries(values)]) {
      if (!mitooshi.hasEffect(name)) continue;
      if (parameters[name].value !== value) moved.add(name);
      Object.assign(parameters[name], { value, default: usual });
    }
    isRedrawHeld = false;
    for (const [name, { shape, children }] of Object.entries(redrawn)) {
      if (document.activeElement?.closest(`[data-control="${name}"]`)) isRedrawHeld = true;
      else if (mitooshi.hasEffect(name)) redraw(name, shape, children, moved);
    }
    for (const name of moved) {
      const isTypedIn = document.activeElement === inControl(name, SELECTORS.box);
      showEveryPart(name, isTypedIn ? ["slider"] : undefined);
    }
    if (moved.size) mitooshi.showRelevant();
    if (before !== JSON.stringify(mitooshi.linkValues())) mitooshi.emit("respelt");
  };

  function redraw(name, shape, children, moved) {
    mitooshi.page.shapes[name] = shape;
    for (const part of Object.keys(SELECTORS)) seen.delete(keyOf({ name, part }));
    moved.delete(name);
    mitooshi.draw(`control-${name}`, { children });
    mitooshi.afterDrawing(mitooshi.showRelevant);
  }

  mitooshi.change = (name, part, text) => {
    const parameter = mitooshi.page.parameters[name];
    const same = isNumeric(parameter) && text && parameter.value && +text === +parameter.value;
    if (same || text === parameter.value) return;
    parameter.value = text;
    const cleared = mitooshi.clearDependants(name);
    if (parameter.rebuilds) return rebuild(name, cleared);
    cleared.forEach((other) => showEveryPart(other.name));
    mitooshi.sayCleared(name, cleared);
    mitooshi.refresh(part === "slider");
    behind.set(name, part);
    if (part !== "slider") return catchUp();
    // During a drag the charts come first. Rewriting the address and redrawing the box through
    // Dash would each take as long as the server does, so they are done a few times a second.
    inControl(name, SELECTORS.box).value = text;
    catchUpTimer ??= setTimeout(catchUp, CATCH_UP_MS);
  };

  // Changes parameters as their controls would, or ones that have no control.
  mitooshi.set = (values) => {
    for (const [name, text] of Object.entries(values)) {
      mitooshi.page.parameters[name].value = text;
      showEveryPart(name);
    }
    mitooshi.refresh();
    catchUp();
  };

  mitooshi.isAddressBehind = () => catchUpTimer !== null;

  function catchUp() {
    clearTimeout(catchUpTimer);
    catchUpTimer = null;
    behind.forEach((part, name) => show(name, part === "slider" ? "box" : "slider"));
    behind.clear();
    mitooshi.showRelevant();
    mitooshi.emit("changed");
  }

  // A preset replaces the other assumptions.
  function rebuild(changed, cleared) {
    const kept = (name, { outlastsPreset }) =>
      changed !== "preset" || name === changed || namesData(name) || outlastsPreset;
    mitooshi.go(mitooshi.address(mitooshi.page.page, mitooshi.linkValues(kept)), () => {
      (inControl(changed, "input") ?? document.querySelector(".settings button"))?.focus();
      mitooshi.sayCleared(changed, cleared);
    });
  }

  // Notes each control's value first, since acting on one moves its twin. typing.js reads the boxes.
  function notice(controls) {
    const moved = [];
    for (const { id, value } of active ? controls : []) {
      const parameter = mitooshi.page.parameters[id.name];
      if (!parameter || id.part === "box") continue;
      const key = keyOf(id);
      const before = seen.has(key) ? seen.get(key) : fromText(parameter, id.part, parameter.value);
      if (String(before) !== String(value ?? "")) moved.push([id, toText(parameter, id.part, value)]);
      seen.set(key, value ?? "");
    }
    for (const [{ name, part }, text] of moved) {
      mitooshi.finishTyping();
      mitooshi.change(name, part, text);
    }
  }

  mitooshi.callbacks.controlMoved = () => {
    notice(window.dash_clientside.callback_context.inputs_list.flat());
  };

  // A slider is read straight off its thumb, a frame or so before Dash would report it.
  new MutationObserver((changes) => {
    const thumbs = changes.map(({ target }) => target).filter((at) => at.closest("[data-control]"));
    notice(
      [...new Set(thumbs)].map((thumb) => ({
        id: idOf(thumb.closest("[data-control]").dataset.control, "slider"),
        value: Number(thumb.getAttribute("aria-valuenow")),
      })),
    );
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });

  // The address must be up to date before a click or Back can leave it.
  for (const end of ["pointerup", "focusout"]) {
    window.addEventListener(end, () => catchUpTimer && catchUp());
  }
  window.addEventListener("focusout", () => {
    if (!isRedrawHeld) return;
    isRedrawHeld = false;
    mitooshi.refresh();
  });

  mitooshi.on("leaving", () => {
    active = isRedrawHeld = false;
    clearTimeout(catchUpTimer);
    catchUpTimer = null;
    behind.clear();
    seen = new Map();
  });
  mitooshi.on("drawn", () => (active = true));

  mitooshi.actions["clear-setting"] = ({ dataset: { name } }) => {
    const parameter = mitooshi.page.parameters[name];
    parameter.value = parameter.default;
    rebuild(name, []);
  };
  mitooshi.actions.reset = () => {
    const kept = (name) => namesData(name) || name.startsWith("pin");
    mitooshi.go(mitooshi.address(mitooshi.page.page, mitooshi.linkValues(kept)), () => {});
  };
  mitooshi.actions.drawer = () => {
    const open = document.body.classList.toggle("drawer-open");
    document.querySelector(open ? ".settings button.phone" : ".open-drawer").focus();
  };
})();
