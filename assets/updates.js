// Keeps the results in step with the controls: one request in flight, the latest value winning.
(() => {
  let serial = 0;
  let inFlight = false;
  let outdated = false;
  let applied = new Map();

  function send() {
    const { page, blocks, language } = mitooshi.page;
    const search = new URLSearchParams(mitooshi.linkValues()).toString();
    [inFlight, outdated] = [true, false];
    document.body.classList.add("updating");
    const visit = { ...mitooshi.visit(page, search), languages: language };
    mitooshi.setProps("request", { data: { ...visit, blocks, serial: ++serial } });
  }

  mitooshi.refresh = () => (inFlight ? (outdated = true) : send());

  function apply(updates) {
    if (updates.blocks) applied = new Map();
    for (const [id, props] of Object.entries(updates)) {
      const text = props.figure ? null : JSON.stringify(props);
      if (text === null || text !== applied.get(id)) mitooshi.setProps(id, props);
      applied.set(id, text);
    }
  }

  mitooshi.showNotice = (children) => apply({ notices: { children } });

  mitooshi.callbacks.answered = ({ serial: answers, updates, stale = false, ...facts }) => {
    if (answers !== serial || !inFlight) return;
    Object.assign(mitooshi.page, facts);
    document.body.classList.toggle("stale", stale);
    apply(updates);
    // Asking again only once this is on screen keeps the browser from falling behind the pointer.
    mitooshi.afterDrawing(() => {
      if (answers !== serial || !inFlight) return;
      inFlight = false;
      if (outdated) send();
      else document.body.classList.remove("updating");
      if (!stale) mitooshi.emit("updated");
    });
  };

  mitooshi.on("changed", mitooshi.refresh);
  mitooshi.on("retry", () => inFlight && send());
  mitooshi.on("fault", () => (outdated ? send() : (inFlight = false)));
  mitooshi.on("leaving", () => {
    [inFlight, outdated, applied] = [false, false, new Map()];
  });
  mitooshi.on("opened", () => document.body.classList.remove("stale", "updating"));

  document.addEventListener("click", (event) => {
    if (event.target.closest(".to-warnings")) document.getElementById("warnings").focus();
  });
})();
