// An image travels alone, so it carries its title, the answer, its kind, its source and its link.
(() => {
  const [WIDTH, MARGIN, LOWEST_PLOT, PNG_SCALE] = [1000, 24, 420, 2];
  const [INK, GREY] = ["#1f2933", "#55606c"]; // An image is light, whatever the page is.
  const ROOM = (WIDTH - 2 * MARGIN) * 0.96; // An SVG may be opened where the fonts are wider.

  function svg(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  // Breaks after a space, between Japanese characters, and anywhere in what is wider than a line.
  function wrapped(text, font) {
    const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font });
    const fits = (line) => ruler.measureText(line).width <= ROOM;
    const words = text.match(/[（「]?(?:[!-\u2e7f]+|.)[、。）」]* ?/gsu) ?? [];
    const lines = [""];
    for (const piece of words.flatMap((word) => (fits(word) ? word : [...word]))) {
      if (!fits(lines.at(-1) + piece)) lines.push("");
      lines[lines.length - 1] += piece;
    }
    return lines.filter(Boolean);
  }

  async function compose(block) {
    const plot = block.querySelector(".js-plotly-plot");
    const family = plot.layout.font.family;
    const textOf = (element) => element?.textContent ?? "";
    const [title, answer, note] = [block.querySelector("figcaption > *"), document.getElementById("answer"), block.querySelector(".note")].map(textOf);
    const [credit, link, lang] = [mitooshi.page.credit, mitooshi.pinnedLink(), mitooshi.page.language];
    const size = { width: WIDTH - 2 * MARGIN, height: Math.max(plot.offsetHeight, LOWEST_PLOT) };
    const drawing = await Plotly.toImage(plot, { format: "svg", imageDataOnly: true, ...size });

    const parts = [];
    let y = MARGIN - 8;
    function write(text, size, weight, fill) {
      for (const line of wrapped(text, `${weight} ${size}px ${family}`)) {
        y += size * 1.45;
        parts.push(svg("text", { x: MARGIN, y, fill, "font-size": size, "font-weight": weight }, line));
      }
      y += 5;
    }
    write(title, 20, 700, INK);
    write(answer, 14, 400, INK);
    const chart = new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement;
    parts.push(svg("g", { transform: `translate(${MARGIN} ${y + 8})` }, chart));
    y += size.height + 8;
    write(note, 12, 400, GREY);
    write(credit, 12, 700, INK);
    write(link, 11, 400, GREY);

    const [width, height] = [WIDTH, Math.ceil(y + MARGIN - 8)];
    const frame = { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": family, lang };
    const image = svg("svg", frame, svg("title", {}, title), svg("rect", { width, height, fill: "#fff" }), ...parts);
    return new XMLSerializer().serializeToString(image);
  }

  async function asPng(source) {
    const image = mitooshi.make("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}` });
    await image.decode();
    const canvas = mitooshi.make("canvas", { width: image.width * PNG_SCALE, height: image.height * PNG_SCALE });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return new Promise((resolve) => canvas.toBlob(resolve));
  }

  async function save(block, format) {
    const download = `${mitooshi.page.page}-${block.dataset.block}.${format}`;
    const source = await compose(block);
    const file = format === "png" ? await asPng(source) : new Blob([source], { type: "image/svg+xml" });
    const href = URL.createObjectURL(file);
    mitooshi.make("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-image]");
    if (button) save(button.closest("[data-block]"), button.dataset.image).catch(() => alert(mitooshi.page.words.no_image));
  });
})();
