// Asks after the background analysis that the page awaits until it is ready, and shows its progress.
(() => {
  const SETTLE_MS = 400; // A dragged slider must not start a job for every frame.
  const [STEP_MS, USUAL_MS, LONGEST_MS] = [100, 1000, 3000];
  const MOST_ROUNDS = 8; // A server that cannot store a result computes it in each of its workers.
  let current = null; // The job that is running, or that ended and must not start again by itself.
  let left = null; // The job that the server has yet to hear we gave up.
  let [serial, askedAt, pending] = [0, 0, null];

  const show = (state) => (document.body.dataset.job = state);
  const isRunning = () => document.body.dataset.job === "running";

  function showProgress(share, delay) {
    const [bar, label] = ["progress", ".running > span"].map((part) => document.querySelector(`.job ${part}`));
    if (!bar || !label) return;
    if (share) bar.value = share;
    else bar.removeAttribute("value");
    label.dataset.usual ??= label.textContent;
    const text = delay ?? label.dataset.usual;
    if (label.textContent !== text) label.textContent = text;
  }

  function ask() {
    const { link, ticket } = isRunning() ? current : {};
    if (link) current.asked++;
    askedAt = performance.now();
    mitooshi.setProps("job", { data: { link, ticket, left, language: mitooshi.page.language, serial: ++serial } });
  }

  function askIn(milliseconds) {
    serial++; // An answer that is on its way is of no use now.
    clearTimeout(pending);
    pending = setTimeout(ask, milliseconds);
  }

  function giveUp() {
    if (isRunning() && current.asked) left = { link: current.link, ticket: current.ticket };
  }

  function start(rounds = 0) {
    const wait = isRunning() ? SETTLE_MS : 0;
    giveUp();
    current = { link: mitooshi.page.job, ticket: Math.random(), asked: 0, rounds };
    showProgress();
    show("running");
    askIn(wait);
  }

  // Others may be waiting for the same job, so the server stops it only if nobody is.
  function cancel(state) {
    if (isRunning()) {
      giveUp();
      askIn(0);
    }
    show(state);
  }

  function follow() {
    const { job } = mitooshi.page;
    if (!job) {
      cancel("");
      current = null;
    } else if (job !== current?.link) start();
    else if (current.done && current.rounds < MOST_ROUNDS) start(current.rounds + 1);
    else if (!isRunning()) show("stopped");
  }

  function fail(error) {
    show("stopped");
    const props = { children: error, className: "notice" };
    mitooshi.showNotice({ namespace: "dash_html_components", type: "Div", props });
  }

  mitooshi.callbacks.jobAnswered = ({ serial: answered, done, error, share, delay, retryAfter, leastPause }) => {
    if (answered !== serial) return;
    left = null;
    if (!isRunning()) return;
    if (error) return void fail(error);
    if (done) {
      current.done = true;
      show("");
      return void mitooshi.refresh();
    }
    current.queued = share === null ? (current.queued ?? 0) + 1 : 0;
    showProgress(share, delay ?? (current.queued > 3 ? mitooshi.page.words.job_queued : null));
    // The longer the job and the slower the server's answers, the less often it is asked.
    const pause = Math.min(STEP_MS * (current.asked + 2), USUAL_MS);
    const paced = Math.min(pause + 5 * (performance.now() - askedAt), LONGEST_MS);
    askIn(retryAfter ? 1000 * retryAfter : Math.max(paced, 1000 * leastPause));
  };

  mitooshi.on("drawn", follow);
  mitooshi.on("updated", follow);
  mitooshi.on("retry", () => (isRunning() || left) && askIn(0));
  mitooshi.on("fault", () => isRunning() && show("stopped"));
  mitooshi.actions["cancel-job"] = () => cancel("stopped");
  mitooshi.actions["restart-job"] = () => start();
})();
