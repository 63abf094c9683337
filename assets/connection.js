// Dash tells no callback when a request fails, so watch its requests go by.
(() => {
  const RETRY_MS = 2000;
  const plainFetch = window.fetch;
  const banner = () => document.getElementById("offline");

  // `problem` is "offline", which passes, or "fault", which asking again would only repeat.
  function report(problem) {
    banner().hidden = !problem;
    document.body.classList.toggle("offline", Boolean(problem));
    if (!problem) return;
    banner().textContent = mitooshi.page.words[problem] ?? banner().dataset[problem];
    if (problem === "fault") mitooshi.emit("fault");
    else setTimeout(() => mitooshi.emit("retry"), RETRY_MS);
  }

  window.fetch = async (address, ...rest) => {
    if (!String(address).includes("_dash-update-component")) return plainFetch(address, ...rest);
    try {
      const response = await plainFetch(address, ...rest);
      report(response.ok ? null : response.status === 500 ? "fault" : "offline");
      return response;
    } catch (error) {
      report("offline");
      throw error;
    }
  };
})();
