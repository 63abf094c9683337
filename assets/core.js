// What the scripts share. This file runs first and the others after it, in any order: while
// loading, they may use only what it defines. globals.d.ts lists what each adds.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.mitooshi = {};

const mitooshi = /** @type {Mitooshi} */ (/** @type {Partial<Mitooshi>} */ ({
  // The functions that callbacks/register.py names.
  callbacks: window.dash_clientside.mitooshi,
  // What the server last said of the page on show: see `open_page` and `Outcome.facts`.
  page: { parameters: {}, words: {} },
  // Handlers for `data-action` buttons.
  actions: {},
  setProps: (id, props) => window.dash_clientside.set_props(id, props),
  all: (selector) => [...document.querySelectorAll(selector)],
  emit: (name) => document.dispatchEvent(new Event(`mitooshi:${name}`)),
  on: (name, handler) => document.addEventListener(`mitooshi:${name}`, handler),

  // The site's folder, which is not "/" behind a proxy.
  base() {
    const config = JSON.parse(document.getElementById("_dash-config").textContent);
    return new URL(config.requests_pathname_prefix, location.origin);
  },

  // A request on which the page itself depends.
  isPageCall: (address) => /\/(_dash-update-component|_update)(\?|$)/.test(String(address)),

  address(page, values) {
    const query = new URLSearchParams(values).toString().replaceAll("%2C", ",").replaceAll("%3A", ":");
    return new URL((page || "./") + (query && `?${query}`), mitooshi.base()).href;
  },

  // The API's JSON reply with its status, or an `error` of our own.
  async callApi(route, options) {
    const { language, words } = mitooshi.page;
    try {
      const response = await fetch(mitooshi.address(`api/v1/${route}`, { lang: language }), options);
      return { ...(await response.json()), status: response.status };
    } catch {
      return { error: words.no_answer };
    }
  },

  // A list that this browser keeps. Where storage is blocked, it lasts as long as the tab.
  storedList(key) {
    let unsaved = [];
    const load = () => {
      try {
        return JSON.parse(localStorage.getItem(key)) ?? unsaved;
      } catch {
        return unsaved;
      }
    };
    const save = (items) => {
      try {
        localStorage.setItem(key, JSON.stringify(items));
      } catch {
        unsaved = items;
      }
    };
    return { load, save };
  },

  // For what only the browser knows. Text goes in as text, never as markup.
  part: (name) => document.querySelector(`[data-part="${name}"]`),
  make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  },

  // React draws a moment after Dash reports new props.
  afterDrawing: (work) => requestAnimationFrame(() => setTimeout(work)),
}));

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-action]");
  if (button) mitooshi.actions[button.dataset.action](button, event);
});
