// A page changes its address without asking the server, which alone decides what may be framed.
// So inside a frame, any address but the embedded view's own is loaded afresh.
(() => {
  if (window.top === window) return;
  const view = () => [location.pathname, new URLSearchParams(location.search).getAll("mode")].join();
  const allowed = view();

  mitooshi.on("leaving", () => {
    if (view() === allowed) return;
    document.body.style.display = "none";
    location.reload();
  });
})();
