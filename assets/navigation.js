// The address decides the page: at the start, on Back and Forward, and on a click on a link.
(() => {
  let serial = 0;
  let opening = null;
  let opened = null; // The link that made this page, until the reader changes something.
  const currentValues = () => JSON.stringify(mitooshi.linkValues());

  mitooshi.visit = (page, search) => {
    if (opened && opened.values !== currentValues()) opened = null;
    return {
      page,
      search,
      untouched: opened?.search,
      languages: navigator.languages.join(),
      touch: matchMedia("(pointer: coarse)").matches,
      site: mitooshi.forOthers(mitooshi.base().href),
      framed: window.self !== window.top,
      showsCode: Boolean(mitooshi.part("code")?.open),
    };
  };

  function open(afterwards = () => {}, follow = undefined) {
    mitooshi.emit("leaving");
    opened = null;
    const page = location.pathname.slice(mitooshi.base().pathname.length).replace(/\/$/, "");
    opening = { serial: ++serial, afterwards, follow };
    document.body.classList.add("opening");
    mitooshi.setProps("location", { data: { ...mitooshi.visit(page, location.search), serial, follow } });
  }

  // An embedded chart stays what it is: whatever a visitor's click leads to opens in a new tab.
  const isEmbedded = () => mitooshi.page.mode === "embed";

  mitooshi.go = (address, afterwards = showTop, follow = undefined) => {
    const target = mitooshi.withinTalk(new URL(address, mitooshi.base()));
    if (isEmbedded() && window.event) return void window.open(target, "_blank", "noopener");
    if (target.href !== location.href) history.pushState(null, "", target);
    open(afterwards, follow);
  };

  function showTop() {
    window.scrollTo(0, 0);
    document.querySelector("main").focus({ preventScroll: true });
  }

  const refocusLanguage = () => document.querySelector("[data-language]")?.focus({ preventScroll: true });

  mitooshi.callbacks.boot = () => {
    // Links on a page are relative, and would go astray from "/rt/".
    const { pathname, search } = location;
    if (pathname !== mitooshi.base().pathname && pathname.endsWith("/")) {
      history.replaceState(null, "", pathname.slice(0, -1) + search);
    }
    open();
  };

  mitooshi.callbacks.opened = ({ children, ...facts }) => {
    if (facts.serial !== opening?.serial) return;
    const { afterwards } = opening;
    if (facts.address) history.replaceState(null, "", new URL(facts.address, mitooshi.base()));
    opening = null;
    mitooshi.page = { parameters: {}, display: {}, ...facts };
    opened = { search: location.search, values: currentValues() };
    Object.assign(document.body.dataset, { mode: facts.mode ?? "", page: facts.page ?? "" });
    document.title = facts.title;
    document.documentElement.lang = facts.language;
    mitooshi.draw("page", { children });
    mitooshi.emit("opened");
    mitooshi.afterDrawing(() => {
      if (opening) return;
      document.body.classList.remove("opening");
      mitooshi.emit("drawn");
      afterwards();
    });
  };

  // On a phone the tabs scroll sideways, and the current one may start out of sight.
  mitooshi.on("drawn", () => {
    const tab = document.querySelector(".tabs [aria-current]");
    tab?.closest(".tabs").scrollTo(tab.offsetLeft - (innerWidth - tab.offsetWidth) / 2, 0);
  });
  mitooshi.on("retry", () => opening && open(opening.afterwards, opening.follow));
  window.addEventListener("popstate", () => open());

  document.addEventListener("submit", (event) => {
    event.preventDefault();
    const filled = [...new FormData(event.target.closest("form"))].filter(([, value]) => value !== "");
    mitooshi.go(mitooshi.address(event.target.getAttribute("action"), filled));
  });

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!link || modified || link.hasAttribute("download")) return;
    if (isEmbedded()) Object.assign(link, { target: "_blank", rel: "noopener" });
    if (link.target === "_blank") return;
    const base = mitooshi.base().href;
    if (!link.href.startsWith(base) || link.href.startsWith(`${base}api/`)) return;
    event.preventDefault();
    mitooshi.go(link.href, link.dataset.language ? refocusLanguage : showTop, mitooshi.following(link));
  });
})();
