// The downloads under each chart, always of the result on show.
(() => {
  function withSettings(route) {
    const { pinned, language } = mitooshi.page;
    const address = new URL(route, mitooshi.base());
    for (const [name, value] of new URLSearchParams(pinned)) address.searchParams.set(name, value);
    address.searchParams.set("lang", language);
    return address.href;
  }

  function refresh() {
    for (const link of mitooshi.all("[data-export]")) link.href = withSettings(link.dataset.export);
  }

  mitooshi.on("drawn", refresh);
  mitooshi.on("updated", refresh);
})();
