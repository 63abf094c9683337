// From a moved control to the page's parameters, keeping each slider and its box in step.
(() => {
  const TYPING_MS = 400;
  const CATCH_UP_MS = 200;
  const POLL_MS = 50;
  const DAY_MS = 86400000;
  let seen = new Map(); // Each control's last value, to tell a person's change from our own.
  let typing = new Map();
  let active = false;
  const behind = new Map(); // Which part of each control moved since the address was written.
  let catchUpTimer = null;

  const idOf = (name, part) => ({ type: part === "slider" ? "slider" : "control", name, part });
  const keyOf = ({ name, part }) => `${name} ${part}`;
  const isNumeric = ({ type }) => type === "number" || type === "integer";

  const allows = (values, value) => values.includes(value) || (value !== "" && values.includes("*"));
  const namesData = (name) => name === "dataset" || name === "series";

  function toText(parameter, part, value) {
    if (parameter.type !== "date" || part !== "slider") return String(value ?? "");
    return new Date(value * DAY_MS).toISOString().slice(0, 10);
  }

  function fromText(parameter, part, text) {
    if (parameter.type === "date") return part === "slider" ? Date.parse(text) / DAY_MS : text;
    return isNumeric(parameter) && text !== "" ? Number(text) : text;
  }

  const inControl = (name, selector) => document.querySelector(`[data-control="${name}"] ${selector}`);

  const SELECTORS = { slider: "[role=slider]", select: ".mantine-Select-root", box: "input" };

  // Sets one part of a control, if it has that part, to its parameter's value.
  function show(name, part) {
    const parameter = mitooshi.page.parameters[name];
    const element = inControl(name, SELECTORS[part]);
    let value = fromText(parameter, part, parameter.value);
    if (!element || (part === "slider" && !Number.isFinite(value))) return;
    if (part === "slider") {
      // A thumb can go no further than its track, and must not drag a typed value back to it.
      const [low, high] = ["min", "max"].map((end) => +element.getAttribute(`aria-value${end}`));
      value = Math.min(Math.max(value, low), high);
    }
    seen.set(keyOf(idOf(name, part)), value);
    mitooshi.setProps(idOf(name, part), { value: part === "select" ? value || null : value });
  }

  // A control left at its default follows that default, such as the last day of another region.
  function followDefaults() {
    for (const [name, usual] of Object.entries(mitooshi.page.defaults)) {
      const parameter = mitooshi.page.parameters[name];
      const follows = parameter.default !== usual && mitooshi.isDefault(parameter);
      parameter.default = usual;
      if (!follows) continue;
      parameter.value = usual;
      if (parameter.type === "boolean" && inControl(name, "input")) {
        seen.set(keyOf({ name, part: undefined }), usual);
        mitooshi.setProps({ type: "switch", name }, { checked: usual === "true" });
        continue;
      }
      show(name, inControl(name, SELECTORS.select) ? "select" : "box");
      show(name, "slider");
    }
  }

  function change(name, part, text) {
    const parameter = mitooshi.page.parameters[name];
    const same = isNumeric(parameter) && text && parameter.value && +text === +parameter.value;
    if (same || text === parameter.value) return;
    parameter.value = text;
    if (parameter.rebuilds) return rebuild(name);
    mitooshi.refresh();
    behind.set(name, part);
    if (part !== "slider") return catchUp();
    // During a drag the charts come first. Rewriting the address and redrawing the box through
    // Dash would each take as long as the server does, so they are done a few times a second.
    inControl(name, ".box input").value = text;
    catchUpTimer ??= setTimeout(catchUp, CATCH_UP_MS);
  }

  // Changes parameters as their controls would, or ones that have no control.
  mitooshi.set = (values) => {
    for (const [name, text] of Object.entries(values)) {
      mitooshi.page.parameters[name].value = text;
      show(name, "box");
      show(name, "slider");
    }
    mitooshi.refresh();
    catchUp();
  };

  // Resolves once the result on show answers the controls, with whatever was just typed.
  mitooshi.settled = async () => {
    do await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    while (typing.size || document.body.matches(".opening, .updating:not(.offline)"));
  };

  function catchUp() {
    clearTimeout(catchUpTimer);
    catchUpTimer = null;
    behind.forEach((part, name) => show(name, part === "slider" ? "box" : "slider"));
    behind.clear();
    mitooshi.emit("changed");
    showRelevant();
  }

  // A preset replaces the other settings; another series has its own days and strata.
  function rebuild(changed) {
    const kept = (name, { type, outlastsPreset }) => {
      if (name === changed || namesData(name)) return true;
      if (changed === "preset") return outlastsPreset;
      return !namesData(changed) || (type !== "date" && name !== "stratum");
    };
    const refocus = () => inControl(changed, "input")?.focus();
    mitooshi.go(mitooshi.address(mitooshi.page.page, mitooshi.linkValues(kept)), refocus);
  }

  function showRelevant() {
    const { parameters } = mitooshi.page;
    for (const control of mitooshi.all("[data-when]")) {
      const conditions = Object.entries(JSON.parse(control.dataset.when) || {});
      control.hidden = !conditions.every(([name, values]) => allows(values, parameters[name].value));
    }
    const edits = mitooshi.linkValues(
      (_, { rebuilds, place, outlastsPreset }) => !rebuilds && !outlastsPreset && place !== "charts",
    );
    delete edits.lang;
    const edited = Boolean(parameters.preset?.value) && Object.keys(edits).length > 0;
    document.querySelector(".settings")?.classList.toggle("edited", edited);
  }

  // Notes each control's value first, since acting on one moves its twin.
  function notice(controls) {
    const moved = [];
    for (const { id, value } of active ? controls : []) {
      const parameter = mitooshi.page.parameters[id.name];
      if (!parameter) continue;
      const key = keyOf(id);
      const before = seen.has(key) ? seen.get(key) : fromText(parameter, id.part, parameter.value);
      if (String(before) !== String(value ?? "")) moved.push([id, toText(parameter, id.part, value)]);
      seen.set(key, value ?? "");
    }
    for (const [{ name, part }, text] of moved) {
      clearTimeout(typing.get(name));
      const act = () => {
        typing.delete(name);
        change(name, part, text);
      };
      if (part === "box") typing.set(name, setTimeout(act, TYPING_MS));
      else act();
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

  mitooshi.on("leaving", () => {
    active = false;
    [...typing.values(), catchUpTimer].forEach((timer) => clearTimeout(timer));
    catchUpTimer = null;
    behind.clear();
    [seen, typing] = [new Map(), new Map()];
  });
  mitooshi.on("updated", followDefaults);
  mitooshi.on("drawn", () => {
    active = true;
    showRelevant();
  });

  mitooshi.actions.reset = () => {
    const kept = (name) => namesData(name) || name.startsWith("pin");
    mitooshi.go(mitooshi.address(mitooshi.page.page, mitooshi.linkValues(kept)), () => {});
  };
  mitooshi.actions.drawer = () => {
    const open = document.body.classList.toggle("drawer-open");
    document.querySelector(open ? ".settings button.phone" : ".open-drawer").focus();
  };
})();
