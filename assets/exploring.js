// The pins and ranges of layouts/exploring/tools.py, which have no control of the usual kind.
(() => {
  const PINS = ["pin1", "pin2", "pin3", "pin4"];
  const LETTERS = "ABCD";
  const MARKERS = "●■◆▲";
  const NO_CHANGES = "defaults";
  const valueOf = (name) => mitooshi.page.parameters[name]?.value ?? "";
  const nameOf = (pin) => valueOf(`${pin}_name`) || LETTERS[PINS.indexOf(pin)];
  const say = (text, pin) => void (mitooshi.part("pin-status").textContent = text.replace("{name}", () => nameOf(pin)));
  const isSecondClick = (event) => event?.detail > 1;
  const isOfPage = (_, { place }) => place === "explore" || place === "charts";

  function openTool(name) {
    for (const button of mitooshi.all("[data-opens][data-action=tool]")) {
      button.setAttribute("aria-expanded", button.dataset.opens === name);
    }
    for (const panel of mitooshi.all("[data-tool]")) {
      panel.hidden = panel.dataset.tool === "shared" ? !name : panel.dataset.tool !== name;
    }
    document.querySelector(".tools").dataset.open = name ?? "";
  }

  let opened = {}; // Which tool was open, so that drawing the same page again keeps it so.
  mitooshi.actions.tool = (button) => {
    const name = button.getAttribute("aria-expanded") === "true" ? null : button.dataset.opens;
    opened = { page: mitooshi.page.page, name };
    openTool(name);
  };

  function showPins() {
    const { words } = mitooshi.page;
    const rows = PINS.filter(valueOf).map((pin) => {
      const [letter, name] = [LETTERS[PINS.indexOf(pin)], nameOf(pin)];
      const box = mitooshi.make("input", { value: name, maxLength: 40, ariaLabel: `${words.pin_name} ${letter}` });
      box.addEventListener("change", () => mitooshi.set({ [`${pin}_name`]: box.value.trim() }));
      const buttons = ["open", "remove"].map((action) => {
        const word = words[`pin_${action}`];
        const button = mitooshi.make("button", { className: "button", ariaLabel: `${word}: ${letter}` }, word);
        Object.assign(button.dataset, { action: `${action}-pin`, pin });
        return button;
      });
      const row = mitooshi.make("li", {}, box, ...buttons);
      if (pin === PINS.find(valueOf)) row.append(mitooshi.make("span", { className: "badge" }, words.pin_baseline));
      row.dataset.marker = MARKERS[PINS.indexOf(pin)];
      return row;
    });
    mitooshi.part("pins").replaceChildren(...rows);
    mitooshi.part("pin-status").textContent = "";
  }

  // What is pinned is the result on show, with its data set and day spelt out.
  mitooshi.actions.pin = async (_, event) => {
    if (isSecondClick(event)) return;
    await mitooshi.settled();
    const { parameters, pinned, words } = mitooshi.page;
    const box = mitooshi.part("pin-name");
    if (PINS.every(valueOf)) return say(words.pins_full);
    if (document.body.matches(".stale, .offline")) return say(words.pin_stale);
    const own = [...new URLSearchParams(pinned)].filter(([name]) => parameters[name] && !isOfPage(name, parameters[name]));
    const settings = own.map(([name, value]) => `${name}:${value}`).join(",") || NO_CHANGES;
    const same = PINS.find((pin) => valueOf(pin) === settings);
    if (same) return say(words.pin_already, same);
    mitooshi.set(withNewPin(settings, box.value.trim()));
    box.value = "";
    showPins();
  };

  // The first pin is the baseline, so a new one never goes before it. The others move up if need be.
  function withNewPin(settings, typedName) {
    const held = PINS.filter(valueOf);
    const free = PINS.slice(PINS.indexOf(held[0]) + 1).find((pin) => !valueOf(pin));
    const [place, values] = [free ?? PINS[held.length], {}];
    if (!free) {
      PINS.forEach((pin, index) => {
        values[pin] = valueOf(held[index]);
        values[`${pin}_name`] = held[index] ? nameOf(held[index]) : "";
      });
    }
    const isUnused = (letter) => !held.map(nameOf).includes(letter);
    const name = typedName || (isUnused(LETTERS[PINS.indexOf(place)]) ? "" : [...LETTERS].find(isUnused));
    return { ...values, [place]: settings, [`${place}_name`]: name };
  }

  mitooshi.actions["remove-pin"] = ({ dataset: { pin } }, event) => {
    if (isSecondClick(event)) return;
    const [baseline, next] = PINS.filter(valueOf);
    mitooshi.set({ [pin]: "", [`${pin}_name`]: "" });
    showPins();
    if (pin === baseline && next) say(mitooshi.page.words.pin_new_baseline, next);
    mitooshi.part("pin-name").focus();
  };

  mitooshi.actions["open-pin"] = ({ dataset: { pin } }) => {
    const parts = valueOf(pin) === NO_CHANGES ? [] : valueOf(pin).split(/,\s*(?=[a-z][a-z_0-9]*:)/);
    const settings = Object.fromEntries(parts.map((part) => part.match(/^(.*?):(.*)$/).slice(1)));
    const address = mitooshi.address(mitooshi.page.page, { ...settings, ...mitooshi.linkValues(isOfPage) });
    mitooshi.go(address, () => mitooshi.part("pin-name")?.focus({ preventScroll: true }));
  };

  mitooshi.actions["use-value"] = ({ dataset: { name, value } }) => mitooshi.set({ [name]: value });

  function readRanges(changed) {
    const [tick, ...ends] = changed.querySelectorAll("input");
    for (const end of tick.checked ? ends : []) end.value ||= valueOf(changed.dataset.range);
    const ticked = mitooshi.all("[data-range]").filter((row) => row.querySelector(":checked"));
    const spelt = ticked.map((row) => {
      const [, low, high] = row.querySelectorAll("input");
      return `${row.dataset.range}:${low.value.trim()}..${high.value.trim()}`;
    });
    mitooshi.set({ ranges: spelt.join(",") });
  }

  document.addEventListener("change", ({ target }) => {
    const row = target.closest("[data-range]");
    if (!row) return;
    if (target.matches("[type=text]")) row.querySelector("input").checked = true;
    readRanges(row);
  });

  document.addEventListener("keydown", ({ key, target, isComposing }) => {
    if (key === "Enter" && !isComposing && target === mitooshi.part("pin-name")) mitooshi.actions.pin();
  });

  function markInUse() {
    const inUse = {
      compare: PINS.some(valueOf),
      matters: valueOf("tornado") === "true" || valueOf("ranges"),
      backwards: valueOf("solve_for"),
    };
    for (const button of mitooshi.all("[data-action=tool]")) {
      button.classList.toggle("in-use", Boolean(inUse[button.dataset.opens]));
    }
  }

  mitooshi.on("changed", markInUse);
  mitooshi.on("drawn", () => {
    if (!document.querySelector(".tools")) return;
    openTool(opened.page === mitooshi.page.page ? opened.name : null);
    showPins();
    markInUse();
    // React keeps an input, and what was typed in it, when the same page is drawn again.
    for (const input of mitooshi.all("[data-range] input")) {
      Object.assign(input, { checked: input.defaultChecked, value: input.defaultValue });
    }
  });
})();
