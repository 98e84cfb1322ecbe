// A native range input over a list of stops, with its value to read or type, and a play button.
import { element } from "./element.js";

const PLAY_MILLISECONDS = 5000;
const KEY_PAUSE = 350; // a run of key presses is one move
let sliderCount = 0;

export class Slider {
  /** @type {Stop[]} */
  stops = [];

  /**
   * @param {HTMLElement} parent
   * @param {SliderEvents} on
   */
  constructor(parent, on) {
    const id = `sdlab-slider-${++sliderCount}`;
    this.on = on;
    this.root = element("div", parent, { className: "sdlab-slider" });
    this.label = element("label", this.root, { htmlFor: id });
    this.help = element("span", this.root, { className: "sdlab-help", textContent: "?", ariaHidden: "true" });
    this.tip = element("span", this.root, { className: "sdlab-tip", id: `${id}-help` });
    this.range = element("input", this.root, { type: "range", id, min: "0", className: "sdlab-range" });
    this.range.setAttribute("aria-describedby", this.tip.id);
    this.best = element("span", this.root, { className: "sdlab-best", textContent: "best" });
    this.typed = element("input", this.root, { type: "text", className: "sdlab-value", autocomplete: "off" });
    this.playButton = element("button", this.root, { className: "sdlab-play" });

    this.root.onpointerenter = () => (this.hoverTimer = setTimeout(on.near, 60));
    this.root.onpointerleave = () => {
      clearTimeout(this.hoverTimer);
      if (!this.inHand) on.away();
    };
    this.range.onfocus = on.near;
    this.range.onpointerdown = () => this.grab();
    this.range.oninput = () => {
      this.pause();
      this.moved();
      if (!this.held) this.timer = setTimeout(() => this.release(), KEY_PAUSE);
    };
    this.typed.onfocus = () => this.typed.select();
    this.typed.onchange = () => on.release(this.typed.value);
    this.playButton.onclick = () => (this.playing ? this.release() : this.play());
  }

  get inHand() {
    return Boolean(this.held || this.timer || this.playing);
  }

  get value() {
    return this.stops[this.range.valueAsNumber].value;
  }

  /** @param {SliderSettings} settings */
  set({ label, help, stops, value, best, plays = true, types = true }) {
    this.stops = stops;
    this.label.textContent = label;
    this.tip.textContent = help;
    this.help.hidden = !help;
    this.playButton.hidden = !plays;
    this.typed.ariaLabel = `Exact value of ${label}`;
    this.typed.disabled = !types;
    this.range.max = `${stops.length - 1}`;
    this.range.valueAsNumber = stops.findIndex((stop) => stop.value === value);
    const marked = stops.findIndex((stop) => stop.value === best);
    this.best.hidden = marked < 0;
    this.best.style.setProperty("--at", `${marked / (stops.length - 1)}`);
    this.display();
  }

  // Every stop, from the thumb outwards.
  nearestFirst() {
    const at = this.range.valueAsNumber;
    const order = [...this.stops.keys()].sort((a, b) => Math.abs(a - at) - Math.abs(b - at));
    return order.map((index) => this.stops[index].value);
  }

  display() {
    const { words } = this.stops[this.range.valueAsNumber];
    this.typed.value = this.range.ariaValueText = words;
    this.range.style.setProperty("--filled", `${this.range.valueAsNumber / (this.stops.length - 1)}`);
    this.playButton.ariaLabel = `${this.playing ? "Stop" : "Play"} ${this.label.textContent}`;
    this.playButton.classList.toggle("playing", Boolean(this.playing));
  }

  moved() {
    this.display();
    this.on.move();
  }

  grab() {
    this.pause();
    this.held = new AbortController();
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, () => this.release(), { signal: this.held.signal });
    }
    this.on.near();
  }

  play() {
    const { range } = this;
    this.pause();
    if (range.value === range.max) range.valueAsNumber = 0;
    this.playing = setInterval(() => {
      if (range.value === range.max) return this.release();
      range.stepUp();
      this.moved();
    }, PLAY_MILLISECONDS / Math.max(this.stops.length, 10));
    this.moved();
  }

  pause() {
    clearTimeout(this.timer);
    clearInterval(this.playing);
    this.timer = this.playing = undefined;
  }

  letGo() {
    this.pause();
    this.held?.abort();
    this.held = undefined;
  }

  release() {
    this.letGo();
    this.display();
    this.on.release(this.value);
  }

  remove() {
    this.letGo();
    this.root.remove();
  }
}
