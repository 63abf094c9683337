// Following a talk: draws the frames that the server sends, and lets a follower leave and rejoin.
(() => {
  const KEY = "mitooshi.followed.v1";
  const FIRST_WORD_MS = 3000; // A stream that says nothing by then may be held back by a proxy.
  const SILENCE_MS = 25_000; // The server speaks every ten seconds.
  const [POLL_MS, RETRY_MS] = [400, 1500];
  let following = null; // Aborts all requests for the page on show.
  let seen = "";
  let latest = null;
  let isDrawing = false;
  let drawn = new Map();

  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  function showState(isLost = false) {
    const status = mitooshi.part("talk-state");
    const state = isLost ? "lost" : !latest ? "joining" : latest.started ? "following" : "waiting";
    document.body.classList.toggle("stale", isLost);
    if (status.dataset.state !== state) status.textContent = status.dataset[(status.dataset.state = state)];
  }

  // The parts of the blocks that have an id, so that charts move where they would be replaced.
  function* inside(node) {
    if (Array.isArray(node)) for (const child of node) yield* inside(child);
    else if (node?.props?.id) yield [node.props.id, node.props.figure ? { figure: node.props.figure } : { children: node.props.children }];
    else if (node?.props) yield* inside(node.props.children);
  }

  // A slow phone skips to the newest frame.
  async function draw() {
    isDrawing = true;
    for (let frame = null; latest && frame !== latest; await new Promise(mitooshi.afterDrawing)) {
      frame = latest;
      const { blocks, ...parts } = frame.parts;
      const updates = Object.fromEntries(Object.entries(parts).map(([id, children]) => [id, { children }]));
      if (frame.blocks === mitooshi.page.blocks) Object.assign(updates, Object.fromEntries(inside(blocks)));
      else {
        drawn = new Map();
        window.scrollTo(0, 0);
        updates.blocks = { children: blocks };
      }
      Object.assign(mitooshi.page, { blocks: frame.blocks, pinned: frame.link?.split("?")[1] ?? "" });
      for (const [id, props] of Object.entries(updates)) {
        const text = JSON.stringify(props);
        if (drawn.get(id) !== text) mitooshi.draw(id, props);
        drawn.set(id, text);
      }
      document.querySelector("[data-action=step-away]").disabled = !frame.link;
      mitooshi.emit("shown");
      mitooshi.afterDrawing(() => mitooshi.emit("updated"));
    }
    isDrawing = false;
  }

  // Reads one reply to its end. EventSource would tell of neither a refusal nor a silent line.
  async function read(stop, once, heard) {
    const { follows, language } = mitooshi.page;
    const request = new AbortController();
    const abort = () => request.abort();
    let silence = setTimeout(abort, SILENCE_MS);
    stop.addEventListener("abort", abort);
    try {
      const address = mitooshi.address(`api/v1/talks/${follows}/events`, { lang: language, seen, once });
      const response = await fetch(address, { signal: request.signal });
      if (response.status === 404) mitooshi.go(location.href); // The page says that it is gone.
      if (!response.ok) return false;
      const [reader, decoder] = [response.body.getReader(), new TextDecoder()];
      for (let rest = "", chunk; !(chunk = await reader.read()).done; ) {
        clearTimeout(silence);
        silence = setTimeout(abort, SILENCE_MS);
        const events = (rest + decoder.decode(chunk.value, { stream: true })).split("\n\n");
        rest = events.pop();
        if (stop.aborted || !heard()) return true;
        const newest = events.findLast((event) => event.startsWith("id: "));
        if (newest) [seen, latest] = [newest.slice(4, newest.indexOf("\n")), JSON.parse(newest.slice(newest.indexOf("\n") + 7))];
        if (newest && !isDrawing) draw();
        showState();
      }
      return true;
    } catch {
      return false;
    } finally {
      clearTimeout(silence);
      stop.removeEventListener("abort", abort);
    }
  }

  // A stream, for as long as it lasts. While that has yet to speak, the page asks for each frame.
  async function follow(stop) {
    while (!stop.aborted) {
      const stream = { spoke: false, ended: false };
      const poll = async () => {
        for (await pause(FIRST_WORD_MS); !stream.spoke && !stream.ended && !stop.aborted; await pause(POLL_MS)) {
          if (!(await read(stop, true, () => !stream.spoke && !stream.ended)) && !stream.spoke && !stop.aborted) showState(true);
        }
      };
      poll();
      const start = performance.now();
      const isWhole = await read(stop, false, () => (stream.spoke = true));
      stream.ended = true;
      if (!isWhole && !stop.aborted) showState(true);
      // A server that keeps no streams is asked less often the slower it is. After a fault, at
      // random, so that a whole room does not come back in the same instant.
      await pause(isWhole ? POLL_MS + Math.min(3 * (performance.now() - start), RETRY_MS) : RETRY_MS * (0.5 + Math.random()));
    }
  }

  // A phone that sleeps loses its connection without being told.
  function connect() {
    following?.abort();
    following = null;
    if (!mitooshi.page.follows || document.hidden || document.body.matches(".opening")) return;
    following = new AbortController();
    follow(following.signal);
  }

  // The talk that this tab last followed, for as long as the way back is wanted.
  let unsaved = null;
  function followed(...value) {
    if (value.length) [unsaved] = value;
    try {
      if (value.length) sessionStorage.setItem(KEY, unsaved ?? "");
      return sessionStorage.getItem(KEY);
    } catch {
      return unsaved;
    }
  }

  function offerRejoin() {
    const { follows, presents, mode, words } = mitooshi.page;
    document.querySelector(".rejoin")?.remove();
    if (follows) return void followed(follows);
    // The talk has gone, or this is its presenter.
    if (mitooshi.page.page.startsWith("live/") || (presents && mitooshi.talks.token(presents.id))) followed(null);
    if (!followed() || mode === "embed") return;
    const back = mitooshi.make("a", { className: "button main", href: mitooshi.talks.address(`live/${followed()}`) }, words["talks.rejoin"]);
    const onclick = () => (followed(null), offerRejoin());
    const stop = mitooshi.make("button", { className: "button", onclick }, words["talks.stop"]);
    document.body.prepend(mitooshi.make("aside", { className: "rejoin", ariaLabel: words["talks.rejoin"] }, back, stop));
  }

  mitooshi.actions["step-away"] = () => {
    if (!latest?.link) return;
    const [page, search] = latest.link.split("?");
    mitooshi.go(mitooshi.talks.address(page, Object.fromEntries(new URLSearchParams(search))));
  };

  mitooshi.on("leaving", () => {
    following?.abort();
    [following, seen, latest] = [null, "", null];
  });
  mitooshi.on("drawn", () => {
    offerRejoin();
    if (mitooshi.page.follows) showState();
    connect();
  });
  document.addEventListener("visibilitychange", connect);
  window.addEventListener("online", connect);
})();
