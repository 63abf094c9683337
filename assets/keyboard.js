// Keeps the keyboard's place: skip links, the drawer, and a page that is drawn again.
(() => {
  const isDrawerOpen = () => document.body.classList.contains("drawer-open");
  let focused = null; // A selector for what had the focus when the last page was left.
  let lastPage = null;

  mitooshi.actions.skip = ({ dataset }) => {
    const target = document.querySelector(dataset.to);
    target.tabIndex = -1;
    target.focus();
  };

  // Caught on its way down, so that the Escape that closes a list leaves the drawer open.
  window.addEventListener(
    "keydown",
    (event) => {
      const closesList = event.target.matches("[data-expanded]");
      if (event.key === "Escape" && isDrawerOpen() && !closesList) mitooshi.actions.drawer();
    },
    true,
  );

  mitooshi.on("leaving", () => {
    const { action, language } = document.activeElement?.dataset ?? {};
    focused = action ? `[data-action="${action}"]` : language && "[data-language]";
  });
  mitooshi.on("drawn", () => {
    if (mitooshi.page.page !== lastPage) document.body.classList.remove("drawer-open");
    lastPage = mitooshi.page.page;
    if (focused && document.activeElement === document.body) {
      document.querySelector(focused)?.focus({ preventScroll: true });
    }
  });
})();
