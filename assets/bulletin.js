// The bulletin's comments, and the settings that this browser keeps from week to week.
(() => {
  const KEY = "mitooshi.bulletin";
  const PAUSE_MS = 600;
  const COMMENTS = ["comments", "written_for"];
  const isKept = (name) => /^(issuer|title|rule|share|exclude_years|with_.*|.*_levels)$/.test(name);
  let timer = null;
  let seen = null; // The settings last drawn. Null on any other page.
  let isFirstPage = true;

  const box = () => mitooshi.part("bulletin-comments");
  const shown = () => mitooshi.part("bulletin")?.dataset;
  const weekOf = (draftId) => draftId?.split(".")[0];

  function settings() {
    const kept = Object.entries(mitooshi.page.parameters).filter(([name]) => isKept(name) || COMMENTS.includes(name));
    return Object.fromEntries(kept.map(([name, { value }]) => [name, value]));
  }

  function stored() {
    try {
      return JSON.parse(localStorage.getItem(KEY)) ?? {};
    } catch {
      return {};
    }
  }

  // Only what was changed here, so that opening a colleague's link replaces nothing.
  function store() {
    const now = settings();
    const changed = Object.entries(now).filter(([name, value]) => value !== seen[name]);
    if (changed.some(([name]) => COMMENTS.includes(name))) changed.push(...COMMENTS.map((name) => /** @type {[string, any]} */ ([name, now[name]])));
    seen = now;
    try {
      localStorage.setItem(KEY, JSON.stringify({ ...stored(), ...Object.fromEntries(changed) }));
    } catch {
      // Where storage is barred, the address still holds them.
    }
  }

  // A link from outside that fixes the week must show what its sender saw.
  function restore() {
    const [given, kept] = [new URLSearchParams(location.search), stored()];
    if (isFirstPage && given.has("as_of")) return;
    const hasComments = !given.has("comments") && weekOf(kept.written_for) === weekOf(shown().draftId);
    const wanted = (name) => (COMMENTS.includes(name) ? hasComments : !given.has(name));
    const values = Object.entries(kept).filter(([name, value]) => name in seen && value !== seen[name] && wanted(name));
    if (!values.length) return;
    const link = { ...Object.fromEntries(given), ...Object.fromEntries(values.filter(([, value]) => value)) };
    // In place of this step of Back, which would otherwise lead here again.
    history.replaceState(null, "", mitooshi.address("bulletin", link));
    mitooshi.go(location.href, () => {});
  }

  function fill() {
    mitooshi.part("bulletin-status").textContent = shown().status;
    if (timer === null && document.activeElement !== box() && mitooshi.isSettled()) box().value = shown().comments;
  }

  function send() {
    if (timer === null) return;
    clearTimeout(timer);
    timer = null;
    const text = box().value.trim();
    const isOwn = text !== "" && text !== shown().draft;
    mitooshi.set({ comments: isOwn ? text : "", written_for: isOwn ? shown().draftId : "" });
  }

  document.addEventListener("input", ({ target }) => {
    if (target !== box()) return;
    clearTimeout(timer);
    timer = setTimeout(send, PAUSE_MS);
  });
  document.addEventListener("focusout", send);
  window.addEventListener("click", send, true);
  mitooshi.actions.redraft = () => mitooshi.set({ comments: "", written_for: "" });

  mitooshi.on("leaving", () => {
    clearTimeout(timer);
    timer = null;
  });
  mitooshi.on("drawn", () => {
    if (!box() || !shown()) {
      seen = null;
    } else if (seen) {
      fill();
      store();
    } else {
      fill();
      seen = settings();
      restore();
    }
    isFirstPage = false;
  });
  mitooshi.on("updated", () => {
    if (!seen || !box()) return;
    fill();
    store();
  });
})();
