// What each parameter depends on (see ParameterSpec): when it is in force, and when it is cleared.
(() => {
  const allows = (values, value) => values.includes(value) || (value !== "" && values.includes("*"));

  // A parameter that has no effect is in no link, so to the others it is at its default.
  function hasEffect(name, asking = []) {
    const { parameters } = mitooshi.page;
    return Object.entries(parameters[name].onlyWhen ?? {}).every(([other, values]) => {
      const counts = asking.includes(other) || hasEffect(other, [...asking, name]);
      return allows(values, parameters[other][counts ? "value" : "default"]);
    });
  }
  mitooshi.hasEffect = (name) => hasEffect(name);

  const labelOf = (name) =>
    document.querySelector(`[data-control="${name}"][data-label], [data-setting="${name}"]`)?.dataset.label;

  // Puts back the defaults of what went with a parameter's last value, and returns those.
  mitooshi.clearDependants = (changed) => {
    const { parameters } = mitooshi.page;
    const isEmptied = parameters[changed].value === "";
    const dependants = Object.entries(parameters).filter(
      ([, { belongsTo, clearedWith }]) => belongsTo?.includes(changed) || (isEmptied && clearedWith?.includes(changed)),
    );
    const set = dependants.filter(([, parameter]) => !mitooshi.isDefault(parameter));
    for (const [, parameter] of set) parameter.value = parameter.default;
    return set.map(([name]) => ({ name, label: labelOf(name) }));
  };

  // Beside the control that did it, where the reader is looking.
  mitooshi.sayCleared = (changed, cleared) => {
    const labels = cleared.map(({ label }) => label).filter(Boolean);
    if (!labels.length) return;
    const { words, language } = mitooshi.page;
    const list = new Intl.ListFormat(language).format(labels.map((label) => words.quoted.replace("{text}", label)));
    forgetCleared();
    const note = mitooshi.make("p", { className: "cleared", role: "status" });
    document.querySelector(`[data-control="${changed}"]`)?.append(note);
    note.textContent = words.cleared.replace("{labels}", list);
  };
  const forgetCleared = () => mitooshi.all(".cleared").forEach((note) => note.remove());
  mitooshi.on("leaving", forgetCleared);

  mitooshi.showRelevant = () => {
    const { parameters, words } = mitooshi.page;
    for (const element of mitooshi.all("[data-control], [data-range]")) {
      const name = element.dataset.control ?? element.dataset.range;
      if (parameters[name]) element.hidden = !hasEffect(name);
    }
    const edits = mitooshi.linkValues(
      (_, { rebuilds, place, outlastsPreset }) => !rebuilds && !outlastsPreset && place !== "charts",
    );
    delete edits.lang;
    const edited = Boolean(parameters.preset?.value) && Object.keys(edits).length > 0;
    document.querySelector(".settings")?.classList.toggle("edited", edited);
    // A fold that is shut must still show that something in it is in force.
    const inLink = mitooshi.linkValues();
    for (const fold of mitooshi.all(".settings details")) {
      const number = [...fold.querySelectorAll("[data-control]")].filter((at) => at.dataset.control in inLink).length;
      fold.firstElementChild.dataset.changed = number ? words.changed.replace("{number}", number) : "";
    }
  };
  mitooshi.on("drawn", mitooshi.showRelevant);
})();
