// Starts the slow analysis that the page awaits, and shows its progress.
(() => {
  const SETTLE_MS = 400;
  let current = null; // The job that is running, or that ended and must not start again by itself.
  let pending = null;

  const show = (state) => (document.body.dataset.job = state);
  const isRunning = () => document.body.dataset.job === "running";

  // Each job is a process, so a dragged slider must not start one for every frame.
  function start() {
    const wait = isRunning() ? SETTLE_MS : 0;
    // The nonce keeps Dash from handing one visitor's answer to another who asked the same.
    current = { link: mitooshi.page.job, language: mitooshi.page.language, nonce: Math.random() };
    document.querySelector(".job progress")?.removeAttribute("value");
    show("running");
    clearTimeout(pending);
    pending = setTimeout(() => mitooshi.setProps("job", { data: { ...current } }), wait);
  }

  function cancel(state) {
    clearTimeout(pending);
    if (isRunning()) mitooshi.setProps("job-cancel", { data: Math.random() });
    show(state);
  }

  // If a job's process dies, Dash's poll gets "no content" and no callback hears of it.
  const plainFetch = window.fetch;
  window.fetch = async (address, options) => {
    const [job, response] = [current, await plainFetch(address, options)];
    if (!job || job !== current || !isRunning()) return response;
    const polled = new URL(address, location.href).searchParams.get("cacheKey");
    if (polled && polled === job.key && response.status === 204) show("stopped");
    if (!polled && response.status === 200 && options?.body?.includes?.(job.nonce)) {
      job.key = (await response.clone().json()).cacheKey;
    }
    return response;
  };

  function follow() {
    const { job } = mitooshi.page;
    if (!job) {
      cancel("");
      current = null;
    } else if (job !== current?.link) start();
    else if (!isRunning()) show("stopped");
  }

  mitooshi.callbacks.jobProgressed = (share) => {
    const bar = document.querySelector(".job progress");
    if (bar && isRunning() && typeof share === "number") bar.value = share;
  };

  mitooshi.callbacks.jobDone = ({ nonce, error }) => {
    if (nonce !== current?.nonce) return;
    show(error ? "stopped" : "");
    if (!error) return void mitooshi.refresh();
    const props = { children: error, className: "notice" };
    mitooshi.showNotice({ namespace: "dash_html_components", type: "Div", props });
  };

  mitooshi.on("drawn", follow);
  mitooshi.on("updated", follow);
  mitooshi.on("retry", () => isRunning() && start());
  mitooshi.on("fault", () => isRunning() && show("stopped"));
  mitooshi.actions["cancel-job"] = () => cancel("stopped");
  mitooshi.actions["restart-job"] = start;
})();
