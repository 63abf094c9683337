// Sends a dropped file to the API, and puts any question about it to the reader.
(() => {
  const { make, part } = mitooshi;
  let last = null; // The file sent most recently, with its id if it was stored, to read again.

  const optionFields = () => mitooshi.all(".reading [name]");
  const chosenOptions = () =>
    Object.fromEntries(optionFields().filter((f) => f.value).map((f) => [f.name, f.value]));

  function report(...content) {
    part("upload-report")?.replaceChildren(...content);
  }

  async function store(file, options) {
    const { mostBytes, tooLarge } = document.querySelector(".drop input").dataset;
    if (file.size > +mostBytes) return { error: `${file.name}: ${tooLarge}` };
    const body = new FormData();
    for (const [name, value] of Object.entries(options)) body.append(name, value);
    body.append("file", file);
    return mitooshi.callApi("datasets", { method: "POST", body });
  }

  // Resolves to the options that answer the question, or to null if the reader gives this file up.
  function ask({ error, cause, choices = [] }, more) {
    return new Promise((answer) => {
      const { words } = mitooshi.page;
      const button = (text, value) => make("button", { className: "button", onclick: () => answer(value) }, text);
      const buttons = choices.map(({ label, options }) => button(label, options));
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

  async function upload(file, more, replaces) {
    let options = chosenOptions();
    last = { file, id: replaces };
    for (;;) {
      report(make("p", {}, `${mitooshi.page.words.reading} ${file.name}`));
      const reply = await store(file, options);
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
    const ids = [];
    for (const file of files) ids.push(await upload(file, files.length > 1, replaces));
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
  mitooshi.actions["read-again"] = () => uploadAll([last.file], last.id);

  document.addEventListener("change", ({ target }) => {
    if (!target.matches(".drop input")) return;
    const files = [...target.files];
    target.value = ""; // So that choosing the same file again, once mended, is a change too.
    uploadAll(files);
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      const zone = document.querySelector(".drop");
      if (!zone || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop") uploadAll([...event.dataTransfer.files]);
    });
  }
})();
