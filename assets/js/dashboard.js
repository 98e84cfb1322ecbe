// Joins figures and sliders to Streamlit. sdlab/ui/drawing/live.py is the other end.
//
// A hand near a slider asks for that slider's frames, nearest first and a few at a time. They are
// drawn as the thumb moves. The release sends the value, and the page's new figures take over.
import { listenToClicker } from "./clicker.js";
import { element } from "./element.js";
import { Figure, figures, figureTools, unpack } from "./figure.js";
import { Gallery } from "./gallery.js";
import { keepOneEntryPerMove } from "./history.js";
import { Slider } from "./slider.js";

const PATIENCE = 10000; // milliseconds, after which a message counts as lost
const MOST_CELLS = 300;

class LiveCharts {
  /** @type {Record<string, string>} by slider: a token that changes whenever its frames would */
  sweeps = {};
  /** @type {Map<string, Map<string, Record<string, Frame | WholeFigure>>>} by token, value and chart */
  cache = new Map();
  /** @type {Set<PageSlider>} */
  sliders = new Set();
  /** @type {Mover | undefined} the slider or pointer whose frames are wanted */
  target;
  /** @type {Mover | undefined} the one whose frames are on screen */
  mover;
  /** @type {Relay | undefined} the element through which frames are asked for */
  relay;
  /** @type {number | undefined} the page's latest run */
  run;
  askedUntil = 0;

  /** @param {string} name */
  store(name) {
    const token = this.sweeps[name];
    const frames = this.cache.get(token) ?? new Map();
    this.cache.set(token, frames);
    return frames;
  }

  /** @param {Mover | undefined} target */
  want(target) {
    this.target = target;
    // In a moment, when the event that may still move the thumb has been handled.
    clearTimeout(this.askTimer);
    this.askTimer = setTimeout(() => this.ask());
  }

  ask() {
    const { target } = this;
    const releasing = [...this.sliders].some((slider) => slider.sent !== undefined);
    if (!target || !(target.name in this.sweeps) || releasing || Date.now() < this.askedUntil) return;
    const frames = this.store(target.name);
    const values = target.order().filter((value) => !frames.has(value));
    if (!values.length) return;
    // The figure at rest already shows the value that the page has.
    if (values[0] === target.resting) values.splice(2, 0, ...values.splice(0, 1));
    this.askedUntil = Date.now() + PATIENCE;
    const token = this.sweeps[target.name];
    this.relay?.send?.("ask", { name: target.name, token, values, urgent: !frames.size });
  }

  /** @param {Mover} mover */
  move(mover) {
    if (!(mover.name in this.sweeps)) return;
    if (this.mover && this.mover.name !== mover.name && !mover.fades) return;
    this.mover = mover;
    document.body.classList.toggle("sdlab-moving", mover.fades);
    for (const each of this.sliders) each.slider.root.classList.toggle("sdlab-mover", each === mover);
    this.draw();
    this.want(mover);
  }

  // Until a value's frame has come, the nearest one stands in.
  draw() {
    const { mover } = this;
    if (!mover || !(mover.name in this.sweeps)) return;
    const frames = this.store(mover.name);
    const frame = frames.get(mover.order().find((value) => frames.has(value)));
    for (const name in frame) figures.get(name)?.show(frame[name]);
  }

  rest() {
    if (this.mover?.busy()) return;
    this.mover = undefined;
    document.body.classList.remove("sdlab-moving");
    for (const figure of figures.values()) figure.show(undefined);
  }

  /** @param {Message} message */
  receive({ run, sweeps, released, answer }) {
    this.sweeps = sweeps;
    this.askedUntil = 0;
    const tokens = Object.values(sweeps);
    for (const token of this.cache.keys()) if (!tokens.includes(token)) this.cache.delete(token);
    if (answer) {
      const store = this.store(answer.name);
      if (store.size > MOST_CELLS) store.clear();
      for (const batch of answer.batches) {
        for (const [value, frame] of Object.entries(unpack(batch))) store.set(value, frame);
      }
    }
    if (run !== this.run) {
      this.run = run;
      for (const slider of this.sliders) slider.acknowledge(released[slider.name]);
      this.rest();
    }
    this.draw();
    this.want(this.target);
  }
}

const live = new LiveCharts();

class PageSlider {
  fades = true;
  name = "";
  /** @type {number | undefined} the number of a release that the page has yet to take in */
  sent;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.slider = new Slider(parent, {
      near: () => live.mover?.busy() || live.want(this),
      away: () => live.target === this && live.want(undefined),
      move: () => live.move(this),
      release: (value) => this.release(value),
    });
    live.sliders.add(this);
  }

  order = () => this.slider.nearestFirst();
  busy = () => this.slider.inHand || this.sent !== undefined;

  /** @param {Component<SliderSettings & { name: string, owner: string, released?: number }>} component */
  update({ data, setTriggerValue }) {
    const hasNewOwner = this.data && this.data.owner !== data.owner;
    this.data = data;
    this.send = setTriggerValue;
    this.name = data.name;
    this.resting = data.value;
    if (hasNewOwner) this.abandon();
    // A live slider waits for the relay, which comes after the page's new figures.
    if (this.name in live.sweeps) this.refresh();
    else this.acknowledge(data.released);
  }

  refresh() {
    if (this.data && !this.busy()) this.slider.set(this.data);
  }

  // Stops a play or a drag, and goes back to what the page has.
  abandon() {
    this.slider.letGo();
    this.sent = undefined;
    if (live.target === this) live.target = undefined;
    this.refresh();
    live.rest();
  }

  /**
   * The page echoes the number of the last release that it has taken in.
   * @param {number | undefined} released
   */
  acknowledge(released) {
    if (released === this.sent) this.sent = undefined;
    this.refresh();
  }

  /** @param {string} value */
  release(value) {
    if (value === this.resting && this.sent === undefined) return live.rest();
    const sent = (this.sent = Date.now());
    this.send?.("release", { value, number: sent, owner: this.data?.owner });
    setTimeout(() => {
      if (this.sent !== sent) return;
      this.acknowledge(sent);
      live.rest();
    }, PATIENCE);
  }

  remove() {
    this.sent = undefined;
    this.slider.remove();
    live.sliders.delete(this);
    if (live.target === this) live.target = undefined;
    live.rest();
  }
}

class PageFigure {
  /** @type {Figure | undefined} */
  figure;
  /** @type {HTMLElement | undefined} the message that Plotly could not be loaded */
  failure;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.parent = parent;
  }

  /** @param {Component<Uint8Array>} component */
  update({ data, setTriggerValue }) {
    const text = new TextDecoder().decode(data);
    const look = getComputedStyle(this.parent).getPropertyValue("--st-background-color");
    if (this.figure && this.shown === look + text) return;
    this.shown = look + text;
    const { name, library, pointer, zoom, ...spec } = JSON.parse(text);
    const latest = (this.latest = {});
    loadPlotly(library).then(
      () => {
        if (this.latest !== latest) return;
        this.failure?.remove();
        const figure = (this.figure ??= new Figure(this.parent, name));
        figure.onCell = (cell) => setTriggerValue("cell", cell);
        figure.onHover = (cell) => {
          clearTimeout(this.leaveTimer);
          live.move({ name: pointer, fades: false, order: () => [cell], busy: () => false });
        };
        // Plotly also reports a leave on the way from one cell to the next.
        figure.onLeave = () => (this.leaveTimer = setTimeout(() => live.rest(), 150));
        figure.zoom.onChosen = (range) => setTriggerValue("zoom", { range });
        figure.zoom.follow(zoom);
        figure.set(spec);
      },
      () => {
        const textContent = "The chart could not be loaded. Check the connection, and reload.";
        this.failure ??= element("p", this.parent, { textContent });
      },
    );
  }

  remove() {
    this.latest = undefined;
    this.figure?.remove();
  }
}

class Relay {
  /** @param {Component<Uint8Array>} component */
  update({ data, setTriggerValue }) {
    live.relay = this;
    this.send = setTriggerValue;
    live.receive(JSON.parse(new TextDecoder().decode(data)));
  }

  remove() {
    if (live.relay === this) live.receive({ sweeps: {}, released: {} });
  }
}

// Streamlit may merge quick messages, so each holds the total of all steps so far.
class Clicker {
  listening = new AbortController();
  press = { id: Date.now(), total: 0 };

  constructor() {
    listenToClicker((steps) => {
      for (const slider of live.sliders) slider.abandon();
      this.press = { ...this.press, total: this.press.total + steps };
      this.send?.("press", this.press);
    }, this.listening.signal);
  }

  /** @param {Component} component */
  update({ setTriggerValue }) {
    this.send = setTriggerValue;
  }

  remove() {
    this.listening.abort();
  }
}

class Tools {
  /** @param {Component} component */
  update({ parentElement, data }) {
    figureTools(parentElement, data);
  }

  remove() {}
}

/** @type {Promise<void> | undefined} */
let plotlyLoading;

/** @param {string} path */
function loadPlotly(path) {
  async function load() {
    // Like Streamlit's own files, it lies relative to the address at which the page was opened.
    const opened = performance.getEntriesByType("navigation")[0]?.name ?? location.href;
    // The server gives no expiry date, but the address holds the version.
    const response = await fetch(new URL(path, opened), { cache: "force-cache" });
    if (!response.ok) throw new Error(response.statusText);
    element("script", document.head, { textContent: await response.text() }).remove();
    await document.fonts.ready;
  }
  return (plotlyLoading ??= load().catch((error) => {
    plotlyLoading = undefined;
    throw error;
  }));
}

/**
 * Streamlit calls a component again for new data or a new theme, and may clean up after a call
 * that a later one has replaced. So a part ends only once its element has left the page.
 * @param {"chart" | "slider" | "relay" | "clicker" | "tools" | "gallery"} kind
 * @param {Component} component
 */
function mount(kind, component) {
  const parent = component.parentElement;
  const Part = { chart: PageFigure, slider: PageSlider, relay: Relay, clicker: Clicker, tools: Tools, gallery: Gallery }[kind];
  const part = (parent.sdlab ??= new Part(parent));
  part.update(component);
  return () => setTimeout(() => parent.isConnected || part.remove());
}

function abandonZooms() {
  for (const figure of figures.values()) figure.zoom.abandon();
}

export default function () {
  keepOneEntryPerMove();
  addEventListener("popstate", abandonZooms);
  (window.sdlab ??= Promise.withResolvers()).resolve(mount);
}
