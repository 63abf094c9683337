// From a moved control to the page's parameters, keeping each slider and its box in step.
(() => {
  const TYPING_MS = 400;
  const DAY_MS = 86400000;
  let seen = new Map(); // Each control's last value, to tell a person's change from our own.
  let typing = new Map();
  let active = false;

  const idOf = (name, part) => ({ type: "control", name, part });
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

  function moveTwin(name, part, text) {
    const twin = idOf(name, part === "slider" ? "box" : "slider");
    const control = document.querySelector(`[data-control="${name}"]`);
    if (!control?.querySelector("[role=slider]")) return;
    const value = fromText(mitooshi.page.parameters[name], twin.part, text);
    if (twin.part === "slider" && !Number.isFinite(value)) return;
    seen.set(keyOf(twin), value);
    mitooshi.setProps(twin, { value });
  }

  function change(name, part, text) {
    const parameter = mitooshi.page.parameters[name];
    clearTimeout(typing.get(name));
    const same = isNumeric(parameter) && text && parameter.value && +text === +parameter.value;
    if (same || text === parameter.value) return;
    parameter.value = text;
    if (parameter.rebuilds) return rebuild(name);
    mitooshi.emit("changed");
    moveTwin(name, part, text);
    showRelevant();
  }

  // A preset replaces the other settings; another disease has its own days.
  function rebuild(changed) {
    const kept = (name) =>
      name === changed || (changed === "preset" ? namesData(name) : name !== "as_of");
    const refocus = () => document.querySelector(`[data-control="${changed}"] input`)?.focus();
    mitooshi.go(mitooshi.address(mitooshi.page.page, mitooshi.linkValues(kept)), refocus);
  }

  function showRelevant() {
    const { parameters } = mitooshi.page;
    for (const control of mitooshi.all("[data-control]")) {
      const conditions = Object.entries(JSON.parse(control.dataset.when) || {});
      control.hidden = !conditions.every(([name, values]) => allows(values, parameters[name].value));
    }
    const edits = mitooshi.linkValues((_, { rebuilds, place }) => !rebuilds && place !== "charts");
    delete edits.lang;
    document.querySelector(".settings")?.classList.toggle("edited", Object.keys(edits).length > 0);
  }

  mitooshi.callbacks.controlMoved = () => {
    if (!active) return;
    const moved = [];
    for (const { id, value } of window.dash_clientside.callback_context.inputs_list.flat()) {
      const parameter = mitooshi.page.parameters[id.name];
      if (!parameter) continue;
      const key = keyOf(id);
      const before = seen.has(key) ? seen.get(key) : fromText(parameter, id.part, parameter.value);
      if (String(before) !== String(value ?? "")) moved.push([id, toText(parameter, id.part, value)]);
      seen.set(key, value ?? "");
    }
    for (const [{ name, part }, text] of moved) {
      clearTimeout(typing.get(name));
      if (part === "box") typing.set(name, setTimeout(change, TYPING_MS, name, part, text));
      else change(name, part, text);
    }
  };

  mitooshi.on("leaving", () => {
    active = false;
    typing.forEach(clearTimeout);
    [seen, typing] = [new Map(), new Map()];
  });
  mitooshi.on("drawn", () => {
    active = true;
    showRelevant();
  });

  mitooshi.actions.reset = () => {
    mitooshi.go(mitooshi.address(mitooshi.page.page, mitooshi.linkValues(namesData)), () => {});
  };
  mitooshi.actions.drawer = () => {
    const open = document.body.classList.toggle("drawer-open");
    document.querySelector(open ? ".settings button.phone" : ".open-drawer").focus();
  };
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") document.body.classList.remove("drawer-open");
  });
})();
