// Sends many weekly sentinel reports in one request, so that they become one data set.
(() => {
  const { make, part } = mitooshi;
  const areWeekly = (files) => files.length > 1 && files.every(({ name }) => /teiten|-ari\b/i.test(name));

  async function send(files) {
    const { words } = mitooshi.page;
    const report = (...content) => part("upload-report")?.replaceChildren(...content);
    report(make("p", {}, `${words.reading} ${files[0].name} … (${files.length})`));
    const body = new FormData();
    for (const file of files) body.append("file", file);
    const reply = await mitooshi.callApi("datasets", { method: "POST", body });
    if (!reply.id) {
      const cause = make("p", {}, reply.cause ?? reply.error);
      return report(make("div", { className: "notice" }, make("strong", {}, words.not_read), cause));
    }
    mitooshi.myUploads.add(reply);
    mitooshi.go(mitooshi.dataLink([reply.id]));
  }

  // While capturing, so that uploads.js does not also send them one by one.
  function intercept(event) {
    const zone = document.querySelector(".drop");
    const chosen = event.type === "change" && event.target.matches(".drop input");
    const files = [...((chosen ? event.target.files : event.dataTransfer?.files) ?? [])];
    if (!zone || !areWeekly(files)) return;
    event.preventDefault();
    event.stopPropagation();
    zone.classList.remove("over");
    if (chosen) event.target.value = "";
    send(files);
  }
  for (const type of ["change", "drop"]) window.addEventListener(type, intercept, true);
})();
