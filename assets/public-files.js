// The button that has the server fetch the public files.
(() => {
  const { make, part } = mitooshi;

  async function* linesOf(response) {
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let chunk; !(chunk = await reader.read()).done; ) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      yield* lines.map((line) => JSON.parse(line));
    }
  }

  mitooshi.actions.download = async (button) => {
    const { language, words } = mitooshi.page;
    const bar = button.nextElementSibling;
    const failures = [];
    [button.disabled, bar.hidden] = [true, false];
    try {
      const address = mitooshi.address("api/v1/downloads", { lang: language });
      const response = await fetch(address, { method: "POST" });
      if (!response.ok) failures.push((await response.json()).error);
      for await (const { file, status, problems, done } of response.ok ? linesOf(response) : []) {
        bar.value = done;
        if (status === "failed") failures.push(`${file}: ${problems.join(" ")}`);
      }
    } catch {
      failures.push(words.no_answer);
    }
    [button.disabled, bar.hidden] = [false, true];
    if (mitooshi.page.page !== "data") return;
    mitooshi.go(location.href, () => {
      const list = make("ul", {}, ...failures.map((failure) => make("li", {}, failure)));
      const notice = make("div", { className: "notice" }, make("strong", {}, words.not_downloaded), list);
      part("download-report").replaceChildren(failures.length ? notice : make("p", {}, words.downloaded));
    });
  };
})();
