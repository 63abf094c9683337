// Sends a dropped file to the API, and puts any question about it to the reader.
(() => {
  const { make, part } = mitooshi;
  let last = null; // The files sent most recently, with their id if they were stored, to read again.

  const optionFields = () => mitooshi.all(".reading [name]");
  const chosenOptions = () =>
    Object.fromEntries(optionFields().filter((f) => f.value).map((f) => [f.name, f.value]));

  function report(...content) {
    part("upload-report")?.replaceChildren(...content);
  }

  // Weekly sentinel reports go in one request, so that they become one data set.
  const areWeekly = (files) => files.every(({ name }) => /teiten|-ari\b/i.test(name));
  const inGroups = (files) => (areWeekly(files) ? [files] : files.map((file) => [file]));
  const nameOf = ([first, ...more]) => first.name + (more.length ? ` + ${more.length}` : "");

  async function store(files, options) {
    const { mostBytes, tooLarge } = document.querySelector(".drop input").dataset;
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (size > +mostBytes) return { error: `${nameOf(files)}: ${tooLarge}` };
    const body = new FormData();
    for (const [name, value] of Object.entries(options)) body.append(name, value);
    for (const file of files) body.append("file", file);
    return mitooshi.callApi("datasets", { method: "POST", body });
  }

  // Resolves to the options that answer the question, or to null if the reader gives this file up.
  function ask({ error, cause, choices = [], status }, more) {
    return new Promise((answer) => {
      const { words } = mitooshi.page;
      const button = (text, value) => make("button", { className: "button", onclick: () => answer(value) }, text);
      const buttons = choices.map(({ label, options }) => button(label, options));
      if (status === 429) buttons.push(button(words.send_again, {}));
      if (more) buttons.push(button(words.skip, null));
      const title = make("strong", {}, choices.length ? words.question : words.not_read);
      const row = make("div", { className: "row" }, ...buttons);
      report(make("div", { className: "notice" }, title, make("p", {}, cause ?? error), row));
      buttons[0]?.focus();
    });
  }

  function withAnswer(options, answer) {
    const columns = [options.columns, answer.columns].filter(Boolean).join(",");
    return { ...options, ...answer, ...(columns && { columns }) };
  }

  async function upload(files, more, replaces) {
    let options = chosenOptions();
    last = { files, id: replaces };
    for (;;) {
      report(make("p", {}, `${mitooshi.page.words.reading} ${nameOf(files)}`));
      const reply = await store(files, options);
      if (reply.id) {
        mitooshi.myUploads.add(reply);
        if (replaces) await mitooshi.myUploads.remove(replaces);
        return (last.id = reply.id);
      }
      offerAgain();
      const answer = await ask(reply, more);
      if (!answer) return null;
      options = withAnswer(options, answer);
    }
  }

  async function uploadAll(files, replaces) {
    if (!files.length) return;
    const [ids, groups] = [[], inGroups(files)];
    for (const group of groups) ids.push(await upload(group, groups.length > 1, replaces));
    report();
    if (ids.some(Boolean)) mitooshi.go(mitooshi.dataLink(ids.filter(Boolean)));
  }

  function offerAgain() {
    const button = document.querySelector("[data-action=read-again]");
    if (button) button.hidden = !last;
  }

  mitooshi.on("drawn", () => {
    report();
    offerAgain();
  });
  mitooshi.actions["read-again"] = () => uploadAll(last.files, last.id);

  document.addEventListener("change", ({ target }) => {
    if (!target.matches(".drop input")) return;
    const input = /** @type {HTMLInputElement} */ (target);
    const files = [...input.files];
    input.value = ""; // So that choosing the same file again, once mended, is a change too.
    uploadAll(files);
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (/** @type {DragEvent} */ event) => {
      const zone = document.querySelector(".drop");
      if (!zone || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop") uploadAll([...event.dataTransfer.files]);
    });
  }
})();
