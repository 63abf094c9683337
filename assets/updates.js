// Keeps the results in step with the controls: one request in flight, the latest value winning.
(() => {
  const PATIENCE_MS = 800; // After this long, the result on show is dimmed.
  let inFlight = null;
  let outdated = false;
  let applied = new Map();

  // Calls the `update` callback by its route. Going through the two stores would add four
  // rounds of Dash's scheduler to every frame of a drag, which is longer than the redraw itself.
  async function callUpdate(value) {
    const response = await fetch(new URL("_dash-update-component", mitooshi.base()), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({
        output: "response.data",
        outputs: { id: "response", property: "data" },
        inputs: [{ id: "request", property: "data", value }],
      }),
    });
    return (await response.json()).response.response.data;
  }

  async function send() {
    const { page, blocks, language, shapes } = mitooshi.page;
    const search = new URLSearchParams(mitooshi.linkValues()).toString();
    const asked = callUpdate({ ...mitooshi.visit(page, search), languages: language, blocks, shapes });
    [inFlight, outdated] = [asked, false];
    document.body.classList.add("updating");
    const dim = setTimeout(() => document.body.classList.add("waiting"), PATIENCE_MS);
    const reply = await asked.catch(() => null); // connection.js tells the reader.
    clearTimeout(dim);
    document.body.classList.remove("waiting");
    if (inFlight !== asked) return;
    if (reply) show(reply);
    // Asking again only once this is on screen keeps the browser from falling behind the pointer.
    await new Promise(mitooshi.afterDrawing);
    if (inFlight !== asked) return;
    inFlight = null;
    if (outdated) send();
    else if (reply) document.body.classList.remove("updating");
    if (reply && !reply.stale) mitooshi.emit("updated");
  }

  function show({ updates, values, controls, stale = false, ...facts }) {
    Object.assign(mitooshi.page, facts);
    document.body.classList.toggle("stale", stale);
    apply(updates);
    // While the reader is still changing something, the next answer will do this.
    if (values && !outdated && !mitooshi.isTyping()) mitooshi.followResult(values, controls);
  }

  function apply(updates) {
    if (updates.blocks) applied = new Map();
    for (const [id, props] of Object.entries(updates)) {
      const text = props.figure ? null : JSON.stringify(props);
      if (text === null || text !== applied.get(id)) mitooshi.draw(id, props);
      applied.set(id, text);
    }
    mitooshi.emit("shown");
  }

  mitooshi.refresh = () => (inFlight ? (outdated = true) : send());
  mitooshi.showNotice = (children) => apply({ notices: { children } });

  mitooshi.on("retry", () => document.body.matches(".updating:not(.opening)") && mitooshi.refresh());
  mitooshi.on("leaving", () => {
    [inFlight, outdated, applied] = [null, false, new Map()];
  });
  mitooshi.on("opened", () => document.body.classList.remove("stale", "updating"));

  document.addEventListener("click", (event) => {
    if (event.target.closest(".to-warnings")) document.getElementById("warnings").focus();
  });
})();
