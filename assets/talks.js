// The talks made in this browser, with their tokens, and adding the result on show to one.
(() => {
  const { make, part } = mitooshi;
  const { load, save } = mitooshi.storedList("mitooshi.talks.v1");
  const REOPEN_MS = 2500;
  let chosen = null; // The talk in the dialog, as the server has it.

  const others = (id) => load().filter((mine) => mine.id !== id);

  const talks = (mitooshi.talks = {
    token: (id) => load().find((mine) => mine.id === id)?.token,
    keep: (id, title, token = talks.token(id)) => save([{ id, title, token }, ...others(id)]),
    forget: (id) => save(others(id)),
    // The token goes in the body, since a proxy's sign-in may need the Authorization header.
    send: (method, id, route, body = {}, options = {}) =>
      mitooshi.callApi(`talks/${id}${route}`, { method, body: JSON.stringify({ token: talks.token(id), ...body }), ...options }),
    address: (page, values = {}) => mitooshi.address(page, { ...values, ...(mitooshi.page.choseLanguage && { lang: mitooshi.page.language }) }),
    // The result on show with its data and day fixed, and the charts and sliders that were chosen.
    stepLink() {
      const { page, pinned, display } = mitooshi.page;
      const choices = Object.entries(display).filter(([name]) => name === "chart" || name === "sliders");
      return page + new URL(mitooshi.address(page, [...new URLSearchParams(pinned), ...choices])).search;
    },
  });

  const nameOf = ({ title }) => title.trim() || mitooshi.page.words["talks.untitled"];
  const showField = (name, shown) => (part(`add-${name}`).closest("label").hidden = !shown);
  const say = (text) => (part("add-status").textContent = text);

  async function chooseTalk() {
    const { words } = mitooshi.page;
    const id = part("add-talk").value;
    chosen = null;
    showField("name", !id);
    showField("place", false);
    part("add-place").replaceChildren(new Option(words["talks.last"], ""));
    const reply = id && (await mitooshi.callApi(`talks/${id}`));
    if (!reply || part("add-talk")?.value !== id) return;
    if (reply.error) return void say(reply.error);
    chosen = reply;
    const replaces = ({ title }, at) => new Option(`${words["talks.replace"].replace("{number}", at + 1)} ${title}`, at);
    part("add-place").append(...reply.steps.map(replaces));
    showField("place", reply.steps.length > 0);
  }

  function offerTalks() {
    const mine = load().map((talk) => new Option(nameOf(talk), talk.id));
    part("add-talk").replaceChildren(...mine, new Option(mitooshi.page.words["talks.new"], ""));
    showField("talk", mine.length > 0);
    return chooseTalk();
  }

  function fillIn({ title = "", note = "" } = {}) {
    [part("add-title").value, part("add-note").value] = [title, note];
  }

  mitooshi.actions["offer-talk"] = async (button) => {
    if (!mitooshi.isSettled()) await mitooshi.settled();
    if (mitooshi.refusesStale(button)) return;
    part("add-talk").onchange = chooseTalk;
    part("add-place").onchange = () => fillIn(chosen.steps[part("add-place").value]);
    part("add").classList.remove("added");
    part("add-open").hidden = true;
    say("");
    offerTalks();
    part("add").showModal();
  };

  async function store(step) {
    const [id, place] = [part("add-talk").value, part("add-place").value];
    if (!id) {
      const title = part("add-name").value;
      const reply = await mitooshi.callApi("talks", { method: "POST", body: JSON.stringify({ title, steps: [step] }) });
      return { ...reply, title, number: 1 };
    }
    // A step to replace is one of those that were listed. A new one goes after whatever is there.
    const talk = place ? chosen : await mitooshi.callApi(`talks/${id}`);
    if (talk.error) return talk;
    const steps = [...talk.steps];
    const at = place ? Number(place) : steps.length;
    steps[at] = step;
    return { ...(await talks.send("PUT", id, "", { title: talk.title, steps, revision: talk.revision })), number: at + 1 };
  }

  mitooshi.actions["add-step"] = async (button) => {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    const reply = await store({ link: talks.stepLink(), title: part("add-title").value, note: part("add-note").value });
    button.ariaBusy = null;
    if (!reply.error) talks.keep(reply.id, reply.title, reply.token);
    if (!button.isConnected) return;
    if (reply.status === 409) chooseTalk();
    if (reply.error) return void say(reply.error);
    say(mitooshi.page.words["talks.added"].replace("{number}", reply.number));
    fillIn();
    part("add-name").value = "";
    part("add").classList.add("added");
    Object.assign(part("add-open"), { href: talks.address(`talk/${reply.id}`), hidden: false }).focus();
  };

  mitooshi.on("drawn", () => {
    const list = part("my-talks");
    const items = list ? load().map((talk) => make("a", { href: talks.address(`talk/${talk.id}`) }, nameOf(talk))) : [];
    list?.replaceChildren(...(items.length ? items : [list.dataset.none]).map((item) => make("li", {}, item)));
    // A handout that waits for a background job.
    const { page } = mitooshi;
    if (page.reopens) setTimeout(() => mitooshi.page === page && mitooshi.go(location.href, () => {}), REOPEN_MS);
  });
})();
