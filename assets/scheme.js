// Light or dark: the reader's choice, else the system's. This runs in the head, before the first
// paint and before the other scripts.
(() => {
  const KEY = "mitooshi.scheme";
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
  const system = () => (systemIsDark.matches ? "dark" : "light");
  const root = document.documentElement;
  let chosen = remembered();

  function remembered() {
    try {
      return localStorage.getItem(KEY);
    } catch {
      return null;
    }
  }

  function remember() {
    try {
      if (chosen) localStorage.setItem(KEY, chosen);
      else localStorage.removeItem(KEY);
    } catch {
      // Where storage is barred, the choice lasts until the page is loaded again.
    }
  }

  function apply() {
    const isPaper = new URLSearchParams(location.search).get("mode") === "brief";
    root.dataset.scheme = isPaper ? "light" : (chosen ?? system());
    document.querySelector("button.scheme")?.setAttribute("aria-pressed", root.dataset.scheme === "dark");
  }

  document.addEventListener("click", (event) => {
    if (!event.target.closest("button.scheme")) return;
    const wanted = root.dataset.scheme === "dark" ? "light" : "dark";
    chosen = wanted === system() ? null : wanted; // Switching back follows the system again.
    remember();
    apply();
  });
  window.addEventListener("storage", () => {
    chosen = remembered();
    apply();
  });
  systemIsDark.addEventListener("change", apply);
  for (const event of ["opened", "drawn"]) document.addEventListener(`mitooshi:${event}`, apply);
  apply();
})();
