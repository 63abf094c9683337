// Times a key press on a slider until every chart in view has been redrawn and painted. Between
// presses, times Plotly alone taking all the page's charts between the same two sets of figures.
async (parameter) => {
  const plots = [...document.querySelectorAll(".js-plotly-plot")];
  const thumb = document.querySelector(`[data-control="${parameter}"] [role=slider]`);
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const inView = plots.filter((plot) => plot.getBoundingClientRect().top < innerHeight);
  async function rest() {
    do await new Promise((done) => setTimeout(done, 500));
    while (document.body.matches(".updating, .summarising"));
  }
  const figures = () => plots.map(({ data, layout }) => JSON.stringify({ data, layout }));

  async function timed(work) {
    await rest();
    const start = performance.now();
    await work();
    await painted();
    return performance.now() - start;
  }

  function press(key) {
    const redrawn = inView.map((plot) => new Promise((done) => plot.once("plotly_afterplot", done)));
    thumb.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    return Promise.all(redrawn);
  }

  function redraw(texts) {
    const parsed = texts.map((text) => JSON.parse(text));
    return () => Promise.all(plots.map((plot, n) => Plotly.react(plot, parsed[n].data, parsed[n].layout)));
  }

  const times = { slider: [], redraw: [], charts: plots.length, inView: inView.length };
  for (let step = 0; step < 30; step++) {
    const before = figures();
    times.slider.push(await timed(() => press("ArrowRight")));
    await rest();
    const after = figures();
    times.redraw.push(await timed(redraw(before)), await timed(redraw(after)));
  }
  return times;
}
