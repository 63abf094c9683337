// Whatever takes a result away waits until the result answers the controls.
(() => {
  const POLL_MS = 50;
  const NOTE_MS = 4000;
  const WAITS = "[data-export], [data-image], [data-action=offer-embed], [data-action=print]";

  mitooshi.isSettled = () => !mitooshi.isTyping() && !document.body.matches(".opening, .updating:not(.offline)");
  mitooshi.settled = async () => {
    mitooshi.finishTyping();
    do {
      mitooshi.complete();
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    } while (!mitooshi.isSettled());
  };

  // The result on show is for earlier settings, after a bad value or while the server is away.
  mitooshi.refusesStale = (button) => {
    if (!document.body.matches(".stale, .updating.offline")) return false;
    button.dataset.refused = mitooshi.page.words.no_result_yet;
    setTimeout(() => delete button.dataset.refused, NOTE_MS);
    return true;
  };

  // The update may have drawn the button's block again.
  function finder(button) {
    const block = button.closest("[data-block]")?.dataset.block;
    const isLike = (other) => other.textContent === button.textContent;
    return () => (button.isConnected ? button : mitooshi.all(`[data-block="${block}"] :is(${WAITS})`).find(isLike));
  }

  async function waitFirst(event) {
    const button = event.target.closest(WAITS);
    if (!button || (mitooshi.isSettled() && !mitooshi.refusesStale(button))) return;
    event.preventDefault();
    event.stopPropagation();
    if (mitooshi.isSettled() || button.ariaBusy) return;
    const find = finder(button);
    button.ariaBusy = "true";
    await mitooshi.settled();
    button.ariaBusy = null;
    find()?.click();
  }
  document.addEventListener("click", waitFirst, true);

  // Printing from the browser's menu cannot be held, so on paper a block that is behind is hidden.
  document.addEventListener("keydown", (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || mitooshi.isSettled()) return;
    event.preventDefault();
    mitooshi.settled().then(() => window.print());
  });
})();
