// The code that puts one chart into another site's page.
(() => {
  const HEIGHT = 600;

  function writeCode() {
    const { value: chart, selectedOptions } = mitooshi.part("embed-chart");
    // A site's own language decides, not each visitor's browser.
    const src = mitooshi.pinnedLink({ lang: mitooshi.page.language, mode: "embed", ...(chart && { chart }) });
    const title = selectedOptions[0]?.text ?? document.title;
    const frame = mitooshi.make("iframe", { src, title, width: "100%", height: HEIGHT, frameBorder: 0 });
    mitooshi.part("embed-code").value = frame.outerHTML;
    mitooshi.part("embed-preview").href = src;
  }

  mitooshi.actions["offer-embed"] = () => {
    const choice = mitooshi.part("embed-chart");
    choice.replaceChildren(...mitooshi.page.charts.map(({ name, label }) => new Option(label, name)));
    choice.onchange = writeCode;
    writeCode();
    mitooshi.part("embed").showModal();
  };

  mitooshi.actions["copy-embed"] = (button) => mitooshi.copy(button, mitooshi.part("embed-code").value);
})();
