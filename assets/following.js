// The data set, disease, region and date follow from tab to tab and through the top menu.
(() => {
  const SUBJECT = ["dataset", "series", "region", "as_of"];
  let subject = {}; // It outlasts a page that cannot use it, until the reader chooses anew.
  let chosen = null; // What the page on show was about when it was last looked at.

  // Only some analyses know the region "all".
  const canLeave = (name, { value }) => !(name === "region" && value === "all");

  // A preset's region and day are in no address, but the next page must still get them.
  function valuesOf(wanted) {
    const leaves = (name, parameter) => wanted(name, parameter) && canLeave(name, parameter);
    const preset = Object.entries(mitooshi.page.parameters)
      .filter(([name, parameter]) => parameter.preset && leaves(name, parameter))
      .map(([name, { value }]) => [name, value]);
    return { ...Object.fromEntries(preset), ...mitooshi.linkValues(leaves) };
  }

  function ownSubject() {
    const { page, takes = [], implied, parameters } = mitooshi.page;
    // The data page, and a link with no result, have an address but no parameters.
    const inAddress = Object.keys(parameters).length ? null : Object.fromEntries(new URLSearchParams(location.search));
    const names = page === "data" ? ["dataset"] : takes;
    const values = inAddress ?? valuesOf((name) => names.includes(name));
    return { ...implied, ...Object.fromEntries(names.filter((name) => values[name]).map((name) => [name, values[name]])) };
  }

  function remember() {
    const { page, takes, followed } = mitooshi.page;
    const own = ownSubject();
    const now = JSON.stringify([page, own]);
    if (followed && chosen === null) subject = { ...own, ...followed };
    else if (now !== chosen && (takes?.length || own.dataset)) {
      subject = own;
      document.body.classList.add("chose-anew");
    }
    chosen = now;
  }

  const isUpload = (dataset) => dataset && !["public", "sample"].includes(dataset);

  // With nothing to follow, the pages about the present open on the newest data, in the reader's prefecture.
  function today(link) {
    const isFresh = !Object.keys(subject).length && !link.hasAttribute("aria-current");
    if (!isFresh || !["this-week", "rt"].includes(link.dataset.menu)) return {};
    const shown = mitooshi.page.page === "" && new URLSearchParams(location.search).get("region");
    const region = shown || mitooshi.myRegion();
    return { ...(link.dataset.menu === "rt" && { open: "newest" }), ...(region && { region }) };
  }

  // One pathogen across pages. Its serial interval and its generation time stand in for each other.
  const TWINS = { si_mean: "generation_mean", si_sd: "generation_sd", generation_mean: "si_mean", generation_sd: "si_sd" };
  const DELAYS = [...Object.keys(TWINS), "incubation_mean", "report_delay"];

  function typedDelays(accepts) {
    const typed = mitooshi.linkValues((name, { carried }) => carried && DELAYS.includes(name));
    const named = Object.entries(typed).map(([name, value]) => [accepts.includes(name) ? name : TWINS[name], value]);
    return Object.fromEntries(named.filter(([name]) => accepts.includes(name)));
  }

  // Each link is whole by itself, for a new tab of the browser.
  function refreshLinks() {
    remember();
    for (const link of mitooshi.all("[data-tab], [data-menu]")) {
      const accepts = link.dataset.accepts?.split(",") ?? mitooshi.page.menu[link.dataset.menu];
      if (!accepts) continue;
      const isCarried = (name, { carried }) => link.dataset.tab && carried && accepts.includes(name) && !SUBJECT.includes(name);
      const along = Object.entries(subject).filter(([name]) => accepts.includes(name));
      const values = { ...Object.fromEntries(along), ...typedDelays(accepts), ...valuesOf(isCarried) };
      // A date with no model would mean the earlier forecast.
      if (values.as_of && accepts.includes("model")) values.model ??= "blend";
      link.href = mitooshi.address(link.dataset.tab ?? link.dataset.menu, { ...today(link), ...values });
    }
    const { language, choseLanguage } = mitooshi.page;
    const home = { ...(isUpload(subject.dataset) && { dataset: subject.dataset }), ...(choseLanguage && { lang: language }) };
    document.querySelector("a.brand")?.setAttribute("href", mitooshi.address("", home));
  }

  mitooshi.following = (link) => {
    const follows = link.dataset.tab ?? mitooshi.page.menu?.[link.dataset.menu];
    if (follows && Object.keys(subject).length) return subject;
    // These were never asked for by name, so a page that lacks them opens without.
    const isWish = link.dataset.menu || "today" in link.dataset;
    const wished = [...new URL(link.href).searchParams].filter(([name]) => isWish && SUBJECT.includes(name));
    return wished.length ? Object.fromEntries(wished) : undefined;
  };

  mitooshi.on("opened", () => {
    document.body.classList.remove("chose-anew");
    if (mitooshi.page.followed) chosen = null;
  });
  mitooshi.on("chosen", () => {
    const asked = Object.fromEntries(new URLSearchParams(location.search));
    subject = Object.fromEntries(SUBJECT.filter((name) => asked.dataset && asked[name]).map((name) => [name, asked[name]]));
  });
  for (const event of ["drawn", "changed", "chosen", "respelt", "updated"]) mitooshi.on(event, refreshLinks);
})();
