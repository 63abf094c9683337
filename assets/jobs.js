// Starts the slow analysis that the page awaits, and shows its progress.
(() => {
  let current = null; // The job that is running, or that ended and must not start again by itself.

  const show = (state) => (document.body.dataset.job = state);
  const isRunning = () => document.body.dataset.job === "running";

  function start() {
    // The nonce keeps Dash from handing one visitor's answer to another who asked the same.
    current = { link: mitooshi.page.job, language: mitooshi.page.language, nonce: Math.random() };
    document.querySelector(".job progress")?.removeAttribute("value");
    show("running");
    mitooshi.setProps("job", { data: current });
  }

  function cancel(state) {
    if (isRunning()) mitooshi.setProps("job-cancel", { data: Math.random() });
    show(state);
  }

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
