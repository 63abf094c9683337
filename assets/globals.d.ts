// What the scripts share through `mitooshi`, and which script gives each. Only `make lint` reads this.
type Values = Record<string, any>;

interface Mitooshi {
  // core.js
  callbacks: Record<string, (...given: any[]) => unknown>;
  page: Values;
  actions: Record<string, (button?: any, event?: MouseEvent) => unknown>;
  setProps(id: string | object, props: Values): void;
  all(selector: string): any[];
  emit(name: string): void;
  on(name: string, handler: () => unknown): void;
  base(): URL;
  address(page: string, values?: Values): string;
  callApi(route: string, options?: RequestInit): Promise<any>;
  storedList(key: string): { load(): any[]; save(items: any[]): void };
  part(name: string): any;
  make(tag: string, properties?: Values, ...children: (Node | string)[]): any;
  afterDrawing(work: (value?: unknown) => unknown): void;
  // chart-words.js
  chartWords(plot: any): any;
  // controls.js
  set(values: Values): void;
  change(name: string, part: string, text: string): void;
  showControl(name: string, parts?: string[]): void;
  followResult(values: Record<string, string[]>, redrawn: Values): void;
  // dependencies.js
  hasEffect(name: string): boolean;
  clearDependants(changed: string): Values[];
  sayCleared(changed: string, cleared: Values[]): void;
  showRelevant(): void;
  // following.js
  following(link: HTMLAnchorElement): Values | undefined;
  // home.js
  myRegion(): string | null;
  // link.js
  isDefault(parameter: Values): boolean;
  linkValues(wanted?: (name: string, parameter: Values) => unknown): Values;
  pinnedLink(more?: Values): string;
  copy(button: HTMLElement, text: string | Promise<string | null>): Promise<void>;
  // markup.js
  lighten(node: any): any;
  draw(id: string, props: Values): void;
  // my-uploads.js
  myUploads: Values;
  dataLink(ids: string[]): string;
  // navigation.js
  visit(page: string, search: string): Values;
  go(address: string, afterwards?: () => unknown, follow?: Values): void;
  // plot-size.js
  refit(plot: any): unknown;
  // settling.js
  isSettled(): boolean;
  settled(): Promise<unknown>;
  refusesStale(button: HTMLElement): boolean;
  // shared-address.js
  forOthers(address: string): string;
  // talk-leading.js
  withinTalk(target: URL): URL;
  // talks.js
  talks: Values;
  // typing.js
  isTyping(): boolean;
  finishTyping(): void;
  // updates.js
  refresh(isMoving?: boolean): unknown;
  complete(): unknown;
  isAddressBehind(): boolean;
  isPageCall(address: unknown): boolean;
  blocksInView(): string[] | undefined;
  held(): Record<string, string>;
  showParts(updates: Record<string, any>, digests?: Record<string, string>, only?: string[]): void;
  drawWaiting(): boolean;
  showNotice(children: unknown): void;
}

declare const Plotly: any;
declare const React: any;
interface Window {
  dash_clientside: any;
  mitooshi_markup: any;
}

// Python writes the markup, so which element a selector or an event finds cannot be known here.
interface ParentNode {
  querySelector(selectors: string): any;
}
interface Element {
  readonly dataset: DOMStringMap;
  closest(selectors: string): any;
}
interface EventTarget {
  closest(selectors: string): any;
  matches(selectors: string): boolean;
  getAttribute(name: string): string | null;
}
