// Presenting a talk: keys and clickers turn its steps, and the token's holder leads the room.
(() => {
  const RETRY_MS = 1500;
  const PATIENCE_MS = 10_000;
  const CLICKER_KEYS = { PageDown: "next", PageUp: "previous" };
  const KEYS = { ArrowRight: "next", ArrowDown: "next", " ": "next", ArrowLeft: "previous", ArrowUp: "previous" };
  const TAKES_KEYS = "input, select, textarea, [role=slider], [tabindex='0']";
  let turns = []; // Presses that came while a step was opening.
  let wanted = null; // What the room has yet to be told.
  let told = "";
  let sending = false;

  function showState(state, detail = "") {
    const status = mitooshi.part("talk-state");
    if (!status || !mitooshi.page.presents) return;
    const text = `${status.dataset[state]} ${detail}`.trim();
    status.dataset.state = state;
    if (status.textContent !== text) status.textContent = text;
  }

  // One request in flight, the latest position winning.
  async function tellRoom() {
    sending = true;
    while (wanted) {
      const { id, ...position } = wanted;
      const sent = wanted;
      const { error, status } = await mitooshi.talks.send("PUT", id, "/live", position, { signal: AbortSignal.timeout(PATIENCE_MS) });
      const passes = error && (!status || status >= 500);
      showState(error ? "lost" : "leading", status ? error : "");
      if (passes) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      else if (wanted === sent) wanted = null;
    }
    sending = false;
  }

  function lead() {
    const { presents, pinned } = mitooshi.page;
    if (!presents) return;
    if (!mitooshi.talks.token(presents.id)) return showState("viewing");
    const position = { ...presents, ...(pinned !== undefined && { link: mitooshi.talks.stepLink() }) };
    if (JSON.stringify(position) === told) return;
    [wanted, told] = [position, JSON.stringify(position)];
    if (!sending) tellRoom();
  }

  function turn(way) {
    if (document.body.matches(".opening")) return void turns.push(way);
    const button = document.querySelector(`[data-turn=${way}]`);
    if (button) mitooshi.go(button.dataset.opens);
    else turns = [];
  }
  mitooshi.actions.turn = ({ dataset }) => turn(dataset.turn);

  function onKey(event) {
    const { key, target } = event;
    if (!mitooshi.page.presents || event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const dialog = document.querySelector("dialog[open]");
    if (dialog && dialog !== mitooshi.part("follow")) return;
    const isTaken = target.matches(TAKES_KEYS) || (key === " " && target.matches("button, summary"));
    const way = CLICKER_KEYS[key] ?? (isTaken ? null : KEYS[key]);
    if (!way) return;
    event.preventDefault();
    event.stopPropagation();
    // The click that puts the QR code away must not also skip the step behind it.
    if (dialog) dialog.close();
    else if (!event.repeat) turn(way);
  }
  window.addEventListener("keydown", onKey, true);

  // Some clickers send arrow keys, which must not go on moving a slider that was dragged.
  window.addEventListener("pointerup", () => {
    const leaveSlider = () => document.activeElement?.matches("[role=slider]") && document.querySelector("main").focus({ preventScroll: true });
    if (mitooshi.page.presents) setTimeout(leaveSlider, 50);
  });

  // A result that is opened from a step, as by a click on a disease, is shown to the room too.
  mitooshi.withinTalk = (target) => {
    const page = target.pathname.slice(mitooshi.base().pathname.length);
    if (!mitooshi.page.presents || /^(data|talk|(talk|live)\/.*|)$/.test(page) || target.searchParams.has("mode")) return target;
    const { id, step } = mitooshi.page.presents;
    return new URL(mitooshi.address(page, { ...Object.fromEntries(target.searchParams), mode: "present", talk: `${id}:${step}` }));
  };

  mitooshi.on("updated", lead);
  mitooshi.on("changed", lead); // The choice of sliders needs no update.
  mitooshi.on("drawn", () => {
    if (!mitooshi.page.presents) turns = [];
    told = "";
    lead();
    if (turns.length) turn(turns.shift());
  });
  document.addEventListener("click", (event) => {
    if (event.target.closest("[data-part=talk-start]")) mitooshi.actions["full-screen"]();
  });
})();
