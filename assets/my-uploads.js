// The uploads made from this browser, with their delete tokens. The server lists none.
(() => {
  const { make, part } = mitooshi;
  const { load, save } = mitooshi.storedList("mitooshi.uploads.v1");

  mitooshi.myUploads = {
    add({ id, source, end }, token) {
      save([...load().filter((mine) => mine.id !== id), { id, token, name: source.name, end }]);
    },
    token: (id) => load().find((mine) => mine.id === id)?.token,
    name: (id) => load().find((mine) => mine.id === id)?.name ?? id,
    shown: () => mitooshi.all("[data-owner-of]").map((holder) => holder.dataset.ownerOf),
    // Resolves to an error's text, or to nothing.
    async remove(id) {
      const { error, status } = await asOwner("DELETE", id, "");
      if (error && status !== 404) return error;
      save(load().filter((mine) => mine.id !== id));
    },
  };

  const shownIds = mitooshi.myUploads.shown;

  // Not in the Authorization header, which a proxy's sign-in may need.
  function asOwner(method, id, route, token = mitooshi.myUploads.token(id)) {
    return mitooshi.callApi(`datasets/${id}${route}`, { method, body: new URLSearchParams({ delete_token: token }) });
  }

  mitooshi.actions.restore = async ({ dataset: { upload, edition } }) => {
    if (!confirm(mitooshi.page.words["editions.confirm_restore"])) return;
    const reply = await asOwner("POST", upload, `/editions/${edition}/restore`);
    if (reply.error) return alert(reply.error);
    mitooshi.myUploads.add(reply, mitooshi.myUploads.token(upload));
    mitooshi.go(mitooshi.dataLink(shownIds()));
  };

  // For the owner at another computer.
  function tokenForm(id) {
    const { words } = mitooshi.page;
    const box = make("input", { type: "text", autocomplete: "off", spellcheck: false });
    const said = make("p", { role: "alert" });
    async function onclick() {
      const token = box.value.normalize("NFKC").trim();
      const checked = await asOwner("POST", id, "/token", token);
      const reply = checked.error ? checked : await mitooshi.callApi(`datasets/${id}`);
      if (reply.error) return void (said.textContent = reply.error);
      mitooshi.myUploads.add(reply, token);
      showOwnership();
      document.querySelector(`[data-adds-to="${id}"]`)?.focus();
    }
    box.onkeydown = ({ key }) => void (key === "Enter" && onclick());
    const use = make("button", { className: "button", onclick }, words["editions.use_token"]);
    const row = make("div", { className: "row" }, make("label", {}, `${words["editions.token_label"]} `, box), use);
    return make("details", { className: "token-form" }, make("summary", {}, words["editions.manage"]), row, said);
  }

  mitooshi.dataLink = (ids) => {
    const { language, choseLanguage } = mitooshi.page;
    const values = { ...(ids.length && { dataset: ids.join() }), ...(choseLanguage && { lang: language }) };
    return mitooshi.address("data", values);
  };

  function deleteButton({ id, name }) {
    const { words } = mitooshi.page;
    async function onclick() {
      if (!confirm(`${name}\n${words.confirm_delete}`)) return;
      const error = await mitooshi.myUploads.remove(id);
      if (error) alert(error);
      else mitooshi.go(mitooshi.dataLink(shownIds().filter((other) => other !== id)));
    }
    return make("button", { className: "button", onclick }, words.delete);
  }

  function listed(mine) {
    const { words } = mitooshi.page;
    const links = [make("a", { href: mitooshi.dataLink([mine.id]) }, `${mine.name} (${mine.end})`)];
    if (shownIds().length) {
      links.push(make("a", { href: mitooshi.dataLink([...shownIds(), mine.id]) }, words.use_together));
    }
    return make("li", { className: "row" }, ...links, deleteButton(mine));
  }

  function showOwnership() {
    const { words } = mitooshi.page;
    for (const holder of mitooshi.all("[data-owner-of]")) {
      const mine = load().find(({ id }) => id === holder.dataset.ownerOf);
      const token = mine && make("p", { className: "note" }, words["editions.token"], make("code", {}, mine.token));
      holder.replaceChildren(...(mine ? [token, deleteButton(mine)] : [tokenForm(holder.dataset.ownerOf)]));
      holder.closest(".card").classList.toggle("owned", Boolean(mine));
    }
    const others = load().filter(({ id }) => !shownIds().includes(id));
    const list = [make("h3", {}, words.my_uploads), make("ul", {}, ...others.map(listed))];
    part("my-uploads")?.replaceChildren(...(others.length ? list : []));
  }
  mitooshi.on("drawn", showOwnership);
})();
