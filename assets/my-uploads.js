// The uploads made from this browser, with their delete tokens. The server lists none.
(() => {
  const { make, part } = mitooshi;
  const KEY = "mitooshi.uploads.v1";
  let unsaved = []; // Where storage is blocked, they last as long as the tab.

  function load() {
    try {
      return JSON.parse(localStorage.getItem(KEY)) ?? unsaved;
    } catch {
      return unsaved;
    }
  }

  function save(uploads) {
    try {
      localStorage.setItem(KEY, JSON.stringify(uploads));
    } catch {
      unsaved = uploads;
    }
  }

  mitooshi.myUploads = {
    add({ id, delete_token: token, source, end }) {
      save([...load(), { id, token, name: source.name, end }]);
    },
    // Resolves to an error's text, or to nothing.
    async remove(id) {
      // Not in the Authorization header, which a proxy's sign-in may need.
      const body = new URLSearchParams({ delete_token: load().find((mine) => mine.id === id)?.token });
      const { error, status } = await mitooshi.callApi(`datasets/${id}`, { method: "DELETE", body });
      if (error && status !== 404) return error;
      save(load().filter((mine) => mine.id !== id));
    },
  };

  const shownIds = () => mitooshi.all("[data-owner-of]").map((holder) => holder.dataset.ownerOf);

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

  mitooshi.on("drawn", () => {
    const { words } = mitooshi.page;
    for (const holder of mitooshi.all("[data-owner-of]")) {
      const mine = load().find(({ id }) => id === holder.dataset.ownerOf);
      const token = mine && make("p", { className: "note" }, words.token, make("code", {}, mine.token));
      holder.replaceChildren(...(mine ? [token, deleteButton(mine)] : []));
    }
    const others = load().filter(({ id }) => !shownIds().includes(id));
    const list = [make("h3", {}, words.my_uploads), make("ul", {}, ...others.map(listed))];
    part("my-uploads")?.replaceChildren(...(others.length ? list : []));
  });
})();
