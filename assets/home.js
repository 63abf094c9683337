// The home page fetches its figures after it has opened, and remembers the reader's prefecture.
(() => {
  const KEY = "mitooshi.region";
  let chosen = null; // Where storage is barred, the choice lasts until the page is loaded again.
  let serial = 0;
  let failed = false;

  mitooshi.myRegion = () => {
    try {
      return localStorage.getItem(KEY) ?? chosen;
    } catch {
      return chosen;
    }
  };

  // The sample's made-up places would only be in the way of real data.
  function remember(region) {
    if (document.querySelector(".home-week .badge.sample")) return;
    chosen = region;
    try {
      localStorage.setItem(KEY, region);
    } catch {
      // `chosen` holds it.
    }
  }

  const isHome = () => mitooshi.page.page === "" && Boolean(document.querySelector(".home-week"));

  // A link's own region is shown, and does not replace the reader's.
  function wanted() {
    const region = mitooshi.myRegion();
    return { ...(region && { region }), ...Object.fromEntries(new URLSearchParams(location.search)) };
  }

  function pointLinksAt(subject) {
    for (const link of mitooshi.all("[data-today]")) {
      const address = new URL(link.href);
      for (const name of ["series", "region"]) {
        if (subject[name]) address.searchParams.set(name, subject[name]);
        else address.searchParams.delete(name);
      }
      link.href = address;
    }
  }

  async function draw(part, values, mine) {
    const { language, choseLanguage } = mitooshi.page;
    const response = await fetch(mitooshi.address(`_home/${part}`, { ...values, lang: language, chose_language: choseLanguage || "" }));
    if (!response.ok) throw new Error(response.statusText);
    const { parts, subject } = await response.json();
    if (mine === serial) for (const [id, children] of Object.entries(parts)) mitooshi.draw(id, { children });
    await new Promise(mitooshi.afterDrawing);
    return subject;
  }

  async function load(refocus) {
    if (!isHome()) return;
    const [mine, values, panel] = [++serial, wanted(), document.querySelector(".home-week")];
    panel.setAttribute("aria-busy", "true");
    pointLinksAt(values);
    try {
      const subject = await draw("week", values, mine);
      if (mine !== serial) return;
      panel.classList.remove("awaited");
      for (const tile of mitooshi.all(".home-map a.tile")) {
        tile.ariaCurrent = new URLSearchParams(tile.search).get("region") === subject.region ? "true" : null;
      }
      if (subject.region) pointLinksAt(subject);
      if (refocus) panel.querySelector(`[data-home=${refocus}]`)?.focus({ preventScroll: true });
      await draw("cards", { ...values, ...subject }, mine);
      failed = false;
    } catch {
      if (mine !== serial) return;
      // The last place's figures must not stand under another's name.
      failed = true;
      const said = { namespace: "dash_html_components", type: "P", props: { children: mitooshi.page.words.home_failed, className: "left-behind" } };
      mitooshi.draw("home-week", { children: [said] });
      panel.classList.remove("awaited");
    }
    if (mine === serial) panel.setAttribute("aria-busy", "false");
  }

  function choose(name, value) {
    if (name === "region") remember(value);
    const values = { ...Object.fromEntries(new URLSearchParams(location.search)), [name]: value };
    history.pushState(null, "", mitooshi.address("", values));
    mitooshi.emit("chosen");
    document.querySelector(".home-week").classList.add("awaited");
    load(name);
  }

  document.addEventListener("change", ({ target }) => {
    const select = target.closest("[data-home]");
    if (select) choose(select.dataset.home, select.value);
  });
  // Before navigation.js, which would build the whole page again.
  document.addEventListener(
    "click",
    (event) => {
      const tile = event.target.closest(".home-map a.tile");
      if (!tile || tile.pathname !== mitooshi.base().pathname || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      event.stopPropagation();
      choose("region", new URLSearchParams(tile.search).get("region"));
    },
    true,
  );
  mitooshi.on("leaving", () => serial++);
  mitooshi.on("drawn", () => load());
  window.addEventListener("online", () => failed && load());
})();
