// Sends files to the API. A question, or a new edition, goes to the reading screen first.
(() => {
  const { part } = mitooshi;
  // The files on the screen, with all that was said about them. Nothing in it outlives them.
  let draft = null;
  let last = null; // The draft that was stored as a new data set most recently, to read again.
  let serial = 0;

  const optionFields = () => mitooshi.all(".reading [name]");
  const chosenOptions = () =>
    Object.fromEntries(optionFields().filter((f) => f.value).map((f) => [f.name, f.value]));
  const nameOf = ([first, ...more]) => first.name + (more.length ? ` + ${more.length}` : "");

  function showOptions(options) {
    for (const field of optionFields()) field.value = options[field.name] ?? "";
  }

  function send({ files, to, options, answers, skip, shown, edition }, more) {
    const { mostBytes, tooLarge } = document.querySelector(".drop input").dataset;
    const size = files.reduce((sum, { file }) => sum + file.size, 0);
    if (size > +mostBytes) return { error: `${nameOf(files)} (${Math.ceil(size / 1e6)} MB): ${tooLarge}` };
    const body = new FormData();
    const own = { answers: JSON.stringify(answers), skip: JSON.stringify(skip), first_rows: shown };
    // The token is not in the Authorization header, which a proxy's sign-in may need.
    const owner = to && { ...edition, delete_token: mitooshi.myUploads.token(to) };
    for (const [name, value] of Object.entries({ ...options, ...own, ...owner, ...more })) body.append(name, value);
    for (const { file, name } of files) body.append("file", file, name);
    return mitooshi.callApi(to ? `datasets/${to}/editions` : "datasets", { method: "POST", body });
  }

  // With `preview`, nothing is stored. Only the answer to the newest request is shown.
  async function submit(more) {
    const [mine, sent, holder] = [++serial, draft, part("upload-report")];
    holder.inert = true;
    part("upload-status").textContent = `${mitooshi.page.words.reading} ${nameOf(sent.files)}`;
    const reply = await send(sent, more);
    if (reply.delete_token) mitooshi.myUploads.add(reply, reply.delete_token);
    if (mine !== serial) return;
    holder.inert = false;
    part("upload-status").textContent = "";
    if (reply.id && !reply.preview) return stored(sent, reply);
    sent.shown = reply.file?.at ?? sent.shown;
    mitooshi.readingScreen(holder, sent, reply, {
      change: () => submit({ preview: true }),
      accept: () => submit(sent.to ? { after: reply.edition - 1 } : {}),
      cancel: () => next(sent),
      separately: () => next({ waiting: sent.files, ids: [] }),
    });
  }

  function stored(sent, reply) {
    if (sent.to) mitooshi.myUploads.add(reply, mitooshi.myUploads.token(sent.to));
    const isOwnReading = !sent.to || sent.edition.reuse_answers === false;
    last = isOwnReading ? { ...sent, to: reply.id, waiting: [] } : null;
    const others = sent.to ? mitooshi.myUploads.shown() : sent.ids;
    next({ ...sent, ids: [...new Set([...others, reply.id])] });
  }

  function next({ waiting: [file, ...waiting], ids }) {
    close();
    if (file) start([file], { waiting, ids });
    else if (ids.length) mitooshi.go(mitooshi.dataLink(ids));
  }

  function close() {
    [draft, serial] = [null, serial + 1];
    showOptions({});
    const [holder, again] = [part("upload-report"), document.querySelector("[data-action=read-again]")];
    if (!holder) return;
    holder.replaceChildren();
    holder.inert = false;
    part("upload-status").textContent = "";
    again.hidden = !last || !mitooshi.myUploads.token(last.to);
  }

  function start(files, more) {
    const blank = { answers: {}, skip: [], shown: 0, edition: { mode: "merge" }, waiting: [], ids: [] };
    draft = { files, ...blank, options: chosenOptions(), ...more };
    return submit(draft.to ? { preview: true } : {});
  }

  mitooshi.addFiles = (files, to) => {
    if (!files.length) return;
    if (draft) close(); // The options on show were for other files.
    start(files.toSorted((a, b) => a.name.localeCompare(b.name)), { to });
  };

  // The new reading becomes the next edition, so the earlier one and its links are kept.
  mitooshi.actions["read-again"] = () => {
    const options = { ...last.options, ...chosenOptions() };
    const edition = { mode: "replace", reuse_answers: false };
    showOptions(options);
    start(last.files, { ...last, answers: structuredClone(last.answers), skip: [...last.skip], options, edition });
  };

  document.addEventListener("change", ({ target }) => {
    if (!draft || !target.matches(".reading [name]")) return;
    const { name } = /** @type {HTMLInputElement} */ (target);
    for (const answers of Object.values(draft.answers)) delete answers[name];
    draft.options = chosenOptions();
    submit({ preview: true });
  });
  mitooshi.on("leaving", close);
  mitooshi.on("drawn", close);
})();
