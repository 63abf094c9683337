// Puts an update's parts on the page: those that changed, and the charts in view before the others.
(() => {
  const digests = new Map(); // Of each part that is on the page, or waits to be drawn.
  const waiting = new Map();
  const blocks = () => mitooshi.all("#blocks [data-block]");
  const blockOf = (id) => document.getElementById(id)?.closest("[data-block]");

  function isInView(block) {
    const { top, bottom } = (document.getElementById(`body-${block.dataset.block}`) ?? block).getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  // Undefined where that is all of them.
  mitooshi.blocksInView = () => {
    const seen = blocks().filter(isInView);
    return seen.length < blocks().length ? seen.map((block) => block.dataset.block) : undefined;
  };

  // The server leaves out what is held. A notice may be replaced here while it answers.
  mitooshi.held = () => Object.fromEntries([...digests].filter(([id]) => id !== "notices"));

  // `only` names the blocks that the update covers. The others are marked as behind the controls.
  mitooshi.showParts = (updates, sent = {}, only = undefined) => {
    if (updates.blocks) forget();
    const changed = Object.entries(updates).filter(([id]) => !sent[id] || sent[id] !== digests.get(id));
    const seen = new Set(blocks().filter(isInView).map((block) => `body-${block.dataset.block}`));
    for (const [id, props] of changed) {
      digests.set(id, sent[id]);
      if (props.figure) waiting.set(id, props);
      else mitooshi.draw(id, props);
    }
    for (const id of seen) draw(id);
    for (const block of blocks()) {
      const name = block.dataset.block;
      block.toggleAttribute("data-behind", waiting.has(`body-${name}`) || Boolean(only && !only.includes(name)));
    }
    mitooshi.emit("shown");
  };

  function draw(id) {
    if (waiting.has(id)) mitooshi.draw(id, waiting.get(id));
    waiting.delete(id);
  }

  // One chart at a time, so that the page answers the reader in between. False if none was left.
  mitooshi.drawWaiting = () => {
    const ids = [...waiting.keys()];
    const id = ids.find((at) => blockOf(at) && isInView(blockOf(at))) ?? ids[0];
    if (!id) return false;
    draw(id);
    blockOf(id)?.removeAttribute("data-behind");
    return true;
  };

  mitooshi.showNotice = (children) => {
    digests.delete("notices");
    mitooshi.draw("notices", { children });
    mitooshi.emit("shown");
  };

  function forget() {
    digests.clear();
    waiting.clear();
  }
  mitooshi.on("leaving", forget);
  // React keeps an element whose place has not changed, and our mark with it.
  mitooshi.on("opened", () => blocks().forEach((block) => block.removeAttribute("data-behind")));
})();
