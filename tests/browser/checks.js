// The half of checks.py that runs in the page.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const nameOf = (plot) => plot.closest("[data-block]")?.dataset.block ?? "chart";

async function axeFaults(rules) {
  all("[data-numbers] tbody tr:nth-child(n + 3)").forEach((row) => row.remove());
  const optional = { "label-content-name-mismatch": { enabled: true } };
  const options = rules ? { runOnly: rules } : { rules: optional };
  const { violations } = await axe.run(document, { ...options, resultTypes: ["violations"] });
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id} (${nodes.length}): ${nodes[0].html.slice(0, 160)} ${nodes[0].failureSummary}`);
}

function texts() {
  const found = new Set([document.title]);
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const exempt = "script, style, noscript, code, pre, .symbol, [lang=en], [translate=no], #js-plotly-tester";
  while (walker.nextNode()) {
    if (!walker.currentNode.parentElement.closest(exempt)) found.add(walker.currentNode.data.trim());
  }
  for (const name of ["aria-label", "aria-valuetext", "title", "alt", "placeholder"]) {
    for (const element of all(`body [${name}]`)) {
      if (!element.closest(exempt)) found.add(element.getAttribute(name));
    }
  }
  all("input.mantine-Select-input").forEach(({ value }) => found.add(value));
  for (const trace of all(".js-plotly-plot").flatMap((plot) => plot.data)) {
    for (const text of [trace.name, trace.hovertemplate, trace.hovertext].flat()) {
      if (text) found.add(text.replace(/%\{[^}]*\}|<[^>]*>/g, " "));
    }
  }
  return [...found];
}

function toldByColour() {
  const look = ({ type, mode, fill, fillcolor, fillpattern, line, marker }) => {
    if (type === "bar") return ["bar", marker.pattern?.shape ?? ""];
    // Bands that lie one inside another differ in how dark they are.
    if (fill === "toself") return ["band", fillpattern?.shape, line?.dash, fillcolor.split(",")[3]];
    return [mode, mode.includes("lines") && line.dash, mode.includes("markers") && marker.symbol];
  };
  return all(".js-plotly-plot").flatMap((plot) => {
    const labelled = plot._fullLayout.annotations.map(({ text }) => text);
    const named = plot._fullData.filter((trace) => trace.visible === true && trace.type !== "heatmap");
    const seen = new Map();
    return named.flatMap((trace) => {
      const belongsToLine = trace.fill === "toself" && trace._input.showlegend === false;
      if (belongsToLine || labelled.includes(trace.name) || !trace._input.name) return [];
      const key = String(look(trace));
      const other = seen.get(key) ?? trace.name;
      seen.set(key, other);
      return other === trace.name ? [] : [`colour alone: ${nameOf(plot)}: ${other} / ${trace.name}`];
    });
  });
}

function faintInCharts() {
  const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  // The browser applies the chart's own filter, so this is the colour on the screen.
  const luminance = (colour, filter) => {
    for (const layer of ["white", colour]) {
      Object.assign(canvas, { filter, fillStyle: layer });
      canvas.fillRect(0, 0, 1, 1);
    }
    const linear = [...canvas.getImageData(0, 0, 1, 1).data].map((part) =>
      part <= 10 ? part / 3294.6 : ((part / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05;
  };
  const paper = luminance(getComputedStyle(document.body).backgroundColor, "none");
  return all(".js-plotly-plot").flatMap((plot) => {
    const { filter } = getComputedStyle(plot);
    const series = plot._fullData.filter(({ type, x }) => type === "scatter" && x?.[0] !== null);
    const marks = series.flatMap(({ mode = "", line, marker }) => [
      mode.includes("lines") && line.color,
      mode.includes("markers") && marker.color,
    ]);
    const words = all("text", plot).filter(({ style }) => !(style.fillOpacity && style.fillOpacity < 1));
    const faint = (colours, wanted) =>
      [...new Set(colours.flat())].filter(Boolean).flatMap((colour) => {
        const shade = luminance(colour, filter);
        const contrast = Math.max(shade / paper, paper / shade);
        return contrast < wanted ? [`faint: ${nameOf(plot)}: ${colour} at ${contrast.toFixed(2)}`] : [];
      });
    const isPatch = Math.abs(luminance("white", filter) - paper) > 0.002;
    const patch = isPatch ? [`faint: ${nameOf(plot)} is not on the page's own background`] : [];
    return [...patch, ...faint(marks, 3), ...faint(words.map(({ style }) => style.fill), 4.5)];
  });
}

function unexplainedCharts() {
  return all(".dash-graph").flatMap((graph) => {
    const summary = graph.parentElement.querySelector(".chart-summary");
    const lacks = {
      name: !graph.getAttribute("aria-label"),
      summary: !(summary?.children.length > 1) || /NaN|undefined|Invalid|∞|[{}]/.test(summary.textContent),
      table: graph.closest("[data-block]")?.querySelector("[data-numbers] td") === null,
    };
    return Object.keys(lacks).filter((part) => lacks[part]).map((part) => `no ${part}: ${nameOf(graph)}`);
  });
}
