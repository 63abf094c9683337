// A talk's page, for the holder of its token: titles, notes and order, saved as they change.
(() => {
  const { make, part } = mitooshi;
  const PAUSE_MS = 700;
  let talk = null;
  let timer = null; // Runs while there is an edit that has not been sent.
  let saving = Promise.resolve(true); // Whether the last save went through.
  let waiting = 0;

  const button = (label, onclick, more = {}) => make("button", { className: "button", onclick, ...more }, label);

  function say(text, isFault = false) {
    const status = part("talk-saved");
    if (status) Object.assign(status, { textContent: text, className: isFault ? "notice" : "note" });
  }

  // One at a time, since each names the revision that the last one made.
  function save() {
    const edited = talk;
    clearTimeout(timer);
    timer = null;
    waiting++;
    saving = saving.then(async () => {
      const { id, title, revision, words } = edited;
      const steps = edited.steps.map(({ link, title: own, note }) => ({ link, title: own, note }));
      const reply = await mitooshi.talks.send("PUT", id, "", { title, steps, revision });
      waiting--;
      edited.unsaved = Boolean(reply.error);
      say(reply.error ? `${words.not_saved} ${reply.error}` : words.saved, edited.unsaved);
      if (reply.error) return false;
      edited.revision = reply.revision;
      mitooshi.talks.keep(id, title);
      return true;
    });
  }

  function field(label, tag, owner, name, more = {}) {
    const box = make(tag, { value: owner[name], maxLength: talk.longest[name], ...more });
    box.oninput = () => {
      owner[name] = box.value;
      document.querySelector(".talk h1").textContent = talk.title.trim() || mitooshi.page.words["talks.untitled"];
      say("");
      clearTimeout(timer);
      timer = setTimeout(save, PAUSE_MS);
    };
    return make("label", { className: "field" }, label, box);
  }

  function presents(at) {
    const address = new URL(talk.steps[at].presents, mitooshi.base());
    address.searchParams.set("talk", `${talk.id}:${at + 1}`);
    return address.href;
  }

  // `to` is null to remove the step.
  function move(at, to, name) {
    const [step] = talk.steps.splice(at, 1);
    if (to !== null) talk.steps.splice(to, 0, step);
    save();
    showSteps();
    const card = part("talk-cards").children[to ?? Math.min(at, talk.steps.length - 1)];
    (card?.querySelector(`[name=${name}]:enabled`) ?? card?.querySelector("input"))?.focus();
  }

  function card(step, at, steps) {
    const { words } = talk;
    const remove = () => confirm(words.confirm_remove.replace("{number}", at + 1)) && move(at, null, "remove");
    const tools = [
      button(words.up, () => move(at, at - 1, "up"), { name: "up", disabled: at === 0 }),
      button(words.down, () => move(at, at + 1, "down"), { name: "down", disabled: at === steps.length - 1 }),
      button(words.remove, remove, { name: "remove" }),
      make("a", { href: presents(at) }, words.present),
      make("a", { href: mitooshi.talks.address(step.link.split("?")[0], Object.fromEntries(new URL(step.link, mitooshi.base()).searchParams)) }, words.settings),
    ];
    return make(
      "li",
      { className: "card" },
      make("h2", {}, step.question),
      make("p", { className: "step-answer" }, step.answer),
      make("p", { className: "note" }, step.credit),
      field(words.title, "input", step, "title"),
      field(words.note, "textarea", step, "note", { rows: 2 }),
      make("div", { className: "buttons" }, ...tools),
    );
  }

  function showSteps() {
    part("talk-cards").replaceChildren(...talk.steps.map(card));
    const start = part("talk-start");
    if (start) start.closest(".buttons").hidden = !talk.steps.length;
    if (start && talk.steps.length) start.href = presents(0);
  }

  async function deleteTalk() {
    if (!confirm(talk.words.confirm_delete)) return;
    clearTimeout(timer);
    timer = null;
    const { error, status } = await mitooshi.talks.send("DELETE", talk.id, "");
    if (error && status !== 404) return say(error, true);
    mitooshi.talks.forget(talk.id);
    mitooshi.go(mitooshi.talks.address("talk"));
  }

  function editor(token) {
    const { words } = talk;
    const status = make("p", { role: "status" });
    const cards = make("ol", { className: "steps" });
    [status.dataset.part, cards.dataset.part] = ["talk-saved", "talk-cards"];
    const key = [make("summary", {}, words.token), make("p", {}, words.token_help), make("p", {}, make("code", {}, token))];
    const more = make("p", { className: "note" }, words.more);
    return [field(words.name, "input", talk, "title"), status, cards, more, make("details", {}, ...key), button(words.delete, deleteTalk)];
  }

  // For the owner at another computer.
  function tokenForm() {
    const { words, id, title } = talk;
    const box = make("input", { type: "text", autocomplete: "off", spellcheck: false });
    const said = make("p", { role: "alert" });
    async function use() {
      const token = box.value.normalize("NFKC").trim();
      const { error } = await mitooshi.talks.send("POST", id, "/token", { token });
      if (error) return void (said.textContent = error);
      mitooshi.talks.keep(id, title, token);
      show();
      part("talk-editor").querySelector("input").focus();
    }
    box.onkeydown = ({ key }) => void (key === "Enter" && use());
    const label = make("label", { className: "field" }, words.token, box);
    return [make("details", {}, make("summary", {}, words.mine), label, button(words.use_token, use), said)];
  }

  function show() {
    talk = mitooshi.page.edits;
    if (!talk) return;
    const token = mitooshi.talks.token(talk.id);
    part("talk-editor").replaceChildren(...(token ? editor(token) : tokenForm()));
    document.querySelector(".talk").classList.toggle("owned", Boolean(token));
    if (token) showSteps();
  }

  const isUnsaved = () => Boolean(timer || waiting || talk?.unsaved);

  // The next page must show what was just typed, and nothing typed is dropped unasked.
  async function saveFirst(event) {
    const link = event.target.closest("a[href]");
    if (!link || !talk || !isUnsaved()) return;
    event.preventDefault();
    event.stopPropagation();
    if (timer || talk.unsaved) save();
    if ((await saving) || confirm(talk.words.confirm_leave)) mitooshi.go(link.href);
  }
  document.addEventListener("click", saveFirst, true);
  window.addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
  // A step may have been added in another tab or window.
  window.addEventListener("focus", async () => {
    const shown = talk;
    const { revision } = shown && !isUnsaved() ? await mitooshi.callApi(`talks/${shown.id}`) : { revision: 0 };
    if (shown === talk && revision > talk?.revision && !isUnsaved()) mitooshi.go(location.href, () => {});
  });
  mitooshi.on("leaving", () => timer && save());
  mitooshi.on("drawn", show);
})();
