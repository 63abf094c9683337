// Dash tells no callback when a request fails, so watch its requests go by.
(() => {
  const RETRY_MS = 2000;
  const plainFetch = window.fetch;

  function report(ok) {
    const banner = document.getElementById("offline");
    banner.textContent = mitooshi.page.words.offline || banner.textContent;
    banner.hidden = ok;
    document.body.classList.toggle("offline", !ok);
    if (!ok) setTimeout(() => mitooshi.emit("retry"), RETRY_MS);
  }

  window.fetch = async (address, ...rest) => {
    if (!String(address).includes("_dash-update-component")) return plainFetch(address, ...rest);
    try {
      const response = await plainFetch(address, ...rest);
      report(response.ok);
      return response;
    } catch (error) {
      report(false);
      throw error;
    }
  };
})();
