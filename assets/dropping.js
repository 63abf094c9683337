// Gathers the files that are chosen or dropped, and those inside any folder.
(() => {
  const ZONES = ".drop, .next-edition";
  const isHidden = (name) => name.startsWith(".") || name.startsWith("~$");

  async function within(entry) {
    if (isHidden(entry.name)) return [];
    if (entry.isFile) {
      const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
      return [{ file, name: entry.fullPath.slice(1) }];
    }
    const [reader, found] = [entry.createReader(), []];
    for (;;) {
      // A browser lists a hundred at a time.
      const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      if (!entries.length) return found;
      found.push(...(await Promise.all(entries.map(within))).flat());
    }
  }

  const sent = (file) => ({ file, name: file.webkitRelativePath || file.name });

  // The items must be opened before anything is awaited.
  async function dropped({ items }) {
    const each = [...items]
      .filter(({ kind }) => kind === "file")
      .map((item) => (item.webkitGetAsEntry()?.isDirectory ? within(item.webkitGetAsEntry()) : [sent(item.getAsFile())]));
    return (await Promise.all(each)).flat();
  }

  document.addEventListener("change", ({ target }) => {
    if (!target.matches(".data-section input[type=file]")) return;
    const input = /** @type {HTMLInputElement} */ (target);
    const files = [...input.files].filter(({ name }) => !input.webkitdirectory || !isHidden(name));
    input.value = ""; // So that choosing the same file again, once mended, is a change too.
    mitooshi.addFiles(files.map(sent), input.dataset.addsTo);
  });

  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, async (/** @type {DragEvent} */ event) => {
      const anywhere = document.querySelector(".drop");
      if (!anywhere || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      const zone = event.target.closest(ZONES) ?? anywhere;
      for (const each of mitooshi.all(ZONES)) each.classList.toggle("over", each === zone && type === "dragover");
      if (type === "drop") mitooshi.addFiles(await dropped(event.dataTransfer), zone.querySelector("input").dataset.addsTo);
    });
  }
})();
