// Adds to the banner of connection.js what the server said of a call that it did not answer.
(() => {
  const watchedFetch = window.fetch;

  async function explain(response) {
    const banner = document.getElementById("offline");
    const reference = response.headers.get("Fault-Reference");
    if (reference) return banner.append(` ${mitooshi.page.words.reference ?? ""} ${reference}`);
    const { error } = await response.clone().json().catch(() => ({}));
    if (error && !banner.hidden) banner.textContent = error;
  }

  window.fetch = async (address, options) => {
    const response = await watchedFetch(address, options);
    if (!response.ok && mitooshi.isPageCall(address)) await explain(response);
    return response;
  };
})();
