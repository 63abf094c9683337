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

  // Each file's last line, and the weekly reports' after them. Closing the request stops the server.
  async function download(signal, showProgress) {
    const { language, words } = mitooshi.page;
    const [ended, failures] = [[], []];
    try {
      const address = mitooshi.address("api/v1/downloads", { lang: language });
      const response = await fetch(address, { method: "POST", signal });
      if (!response.ok) return { ended, failures: [(await response.json()).error] };
      for await (const line of linesOf(response)) {
        showProgress(line);
        if (line.status !== "running") ended.push(line);
        if (line.status === "failed") failures.push(`${line.file}: ${line.problems.join(" ")}`);
      }
    } catch {
      // What is missing is told below.
    }
    if (ended.at(-1)?.done !== 1 && !signal.aborted) failures.push(words.no_answer);
    return { ended, failures };
  }

  function report({ ended, failures }, cancelled) {
    const { words } = mitooshi.page;
    const parts = cancelled ? [make("p", {}, words.download_cancelled)] : [];
    if (failures.length) {
      const list = make("ul", {}, ...failures.map((failure) => make("li", {}, failure)));
      parts.push(make("div", { className: "notice" }, make("strong", {}, words.not_downloaded), list));
    } else if (!cancelled) {
      const anyNew = ended.some((line) => line.status === "downloaded");
      parts.push(make("p", {}, make("strong", {}, anyNew ? words.download_some_new : words.download_nothing_new)));
    }
    const weekly = ended.find((line) => line.done === 1 && line.status !== "failed");
    return weekly ? [...parts, make("p", {}, weekly.problems.join(" "))] : parts;
  }

  mitooshi.actions.download = async (button) => {
    const [bar, stopping, status] = [button.nextElementSibling, new AbortController(), make("p", {})];
    const properties = { className: "button", type: "button", onclick: () => stopping.abort() };
    const cancel = make("button", properties, mitooshi.page.words.download_cancel);
    [button.disabled, bar.hidden, bar.value] = [true, false, 0];
    bar.after(cancel);
    cancel.focus();
    part("download-report").replaceChildren(status);
    const outcome = await download(stopping.signal, ({ file, problems, done }) => {
      bar.value = done;
      const text = problems.length ? `${file}: ${problems.join(" ")}` : file;
      if (status.textContent !== text) status.textContent = text;
    });
    cancel.remove();
    [button.disabled, bar.hidden] = [false, true];
    if (mitooshi.page.page !== "data") return;
    mitooshi.go(location.href, () => {
      part("download-report").replaceChildren(...report(outcome, stopping.signal.aborted));
    });
  };
})();
