// Keeps the results in step with the controls: one request in flight, the latest value winning.
// While a slider moves, only the blocks in view are asked for. The rest follow when it stops.
(() => {
  const PATIENCE_MS = 800; // After this long, the result on show is dimmed.
  const PAUSE_MS = { held: 1000, released: 250 }; // A slider this still has stopped.
  let inFlight = null;
  let next = null; // "part" or "all": what to ask for once the answer in flight is drawn.
  let restTimer = null;
  let pointerIsDown = false;

  async function call(sent) {
    const response = await fetch(new URL("_update", mitooshi.base()), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(sent),
    });
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }

  async function send(extent) {
    const { page, blocks, language, shapes } = mitooshi.page;
    const search = new URLSearchParams(mitooshi.linkValues()).toString();
    const inView = extent === "part" ? mitooshi.blocksInView() : undefined;
    const asked = call({ ...mitooshi.visit(page, search), languages: language, blocks, shapes, inView, held: mitooshi.held() });
    cancelRest();
    [inFlight, next] = [asked, null];
    document.body.classList.add("updating");
    const dim = setTimeout(() => document.body.classList.add("waiting"), PATIENCE_MS);
    const reply = await asked.catch(() => null); // connection.js tells the reader.
    clearTimeout(dim);
    document.body.classList.remove("waiting");
    if (inFlight !== asked) return;
    if (reply) show(reply);
    // Asking again only once this is on screen keeps the browser from falling behind the pointer.
    do await new Promise(mitooshi.afterDrawing);
    while (inFlight === asked && !next && !reply?.only && mitooshi.drawWaiting());
    if (inFlight !== asked) return;
    inFlight = null;
    if (next) send(next);
    else if (reply?.only) restTimer = setTimeout(complete, PAUSE_MS[pointerIsDown ? "held" : "released"]);
    else if (reply) document.body.classList.remove("updating");
    if (reply && !reply.stale && !reply.only) mitooshi.emit("updated");
  }

  function show({ updates, digests, only, values, controls, stale = false, ...facts }) {
    Object.assign(mitooshi.page, facts);
    document.body.classList.toggle("stale", stale);
    if (stale) return mitooshi.showNotice(updates.notices?.children ?? []);
    mitooshi.showParts(updates, digests, only);
    // While the reader is still changing something, the next answer will do this.
    if (values && !next && !mitooshi.isTyping()) mitooshi.followResult(values, controls);
  }

  function cancelRest() {
    clearTimeout(restTimer);
    restTimer = null;
  }

  function ask(extent) {
    if (inFlight) next = next === "all" ? next : extent;
    else send(extent);
  }

  // Asks at once for the blocks that a moving slider left behind.
  const complete = () => restTimer && ask("all");

  mitooshi.refresh = (isMoving = false) => ask(isMoving ? "part" : "all");
  mitooshi.complete = complete;

  window.addEventListener("pointerdown", () => (pointerIsDown = true), true);
  for (const end of ["pointerup", "pointercancel"]) {
    window.addEventListener(end, () => ((pointerIsDown = false), complete()), true);
  }
  window.addEventListener("scroll", complete, { passive: true });

  mitooshi.on("retry", () => document.body.matches(".updating:not(.opening)") && mitooshi.refresh());
  mitooshi.on("leaving", () => {
    cancelRest();
    inFlight = next = null;
  });
  mitooshi.on("opened", () => document.body.classList.remove("stale", "updating"));

  document.addEventListener("click", (event) => {
    if (event.target.closest(".to-warnings")) document.getElementById("warnings").focus();
  });
})();
