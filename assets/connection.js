// Dash tells no callback when a request fails, so watch its requests go by.
(() => {
  const RETRY_MS = 2000;
  const SILENCE_MS = 90_000; // No request takes this long, and a cut cable gives no error.
  const plainFetch = window.fetch;
  const banner = () => document.getElementById("offline");
  let retry = null;

  // `problem` is "offline", which passes, or "fault", which asking again would only repeat.
  function report(problem) {
    banner().hidden = !problem;
    document.body.classList.toggle("offline", Boolean(problem));
    if (!problem) return;
    banner().textContent = mitooshi.page.words[problem] ?? banner().dataset[problem];
    if (problem === "fault") return mitooshi.emit("fault");
    clearTimeout(retry);
    // At random, so that a whole room does not come back in the same instant.
    retry = setTimeout(() => mitooshi.emit("retry"), RETRY_MS * (0.5 + Math.random()));
  }

  window.fetch = async (address, options) => {
    if (!mitooshi.isPageCall(address)) return plainFetch(address, options);
    const silence = new AbortController();
    const timer = setTimeout(() => silence.abort(), SILENCE_MS);
    try {
      const response = await plainFetch(address, { signal: silence.signal, ...options });
      await response.clone().arrayBuffer(); // The server may be lost in the middle of its answer.
      report(response.ok ? null : response.status === 500 ? "fault" : "offline");
      return response;
    } catch (error) {
      report("offline");
      throw error;
    } finally {
      clearTimeout(timer);
    }
  };
})();
