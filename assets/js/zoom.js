// Zooming into a range of a figure's logarithmic horizontal axis: by a drag, or by two sliders.
import { element } from "./element.js";

const ZOOM_STEPS = 50;
const ZOOM_PAUSE = 350; // milliseconds: a run of key presses is one move
const ZOOM_PATIENCE = 10000; // milliseconds, after which a zoom that was sent counts as lost

export class Zoom {
  /** @type {number[] | undefined} the whole horizontal axis, in powers of ten */
  full;
  /** @type {number[] | undefined} the chosen part of the horizontal axis */
  range;
  /** @type {number[] | undefined} the vertical axis, which holds still while a slider moves */
  heldRange;
  /** @type {((range: string) => void) | undefined} gets the ends as "low,high", or "" for no zoom */
  onChosen;
  /** @type {{ range: string, until: number } | undefined} a choice that the link has yet to hold */
  pending;
  /** @type {string | undefined} the ends that the link holds */
  linked;

  /**
   * @param {HTMLElement} parent
   * @param {() => void} redraw
   */
  constructor(parent, redraw) {
    this.redraw = redraw;
    this.bar = element("div", parent, { className: "sdlab-zoom", hidden: true });
    this.ends = [0, 1].map((end) => {
      const label = element("label", this.bar);
      const words = element("span", label);
      const input = element("input", label, { type: "range", min: "0", max: `${ZOOM_STEPS}`, className: "sdlab-range" });
      input.oninput = () => this.slid(end);
      input.onchange = () => this.report(ZOOM_PAUSE);
      return { words, input };
    });
    element("button", this.bar, { textContent: "Reset zoom", onclick: () => this.reset() });
  }

  toggle() {
    if (!this.bar.hidden) return this.reset();
    this.bar.hidden = false;
    this.ends[0].input.focus();
  }

  reset() {
    this.bar.hidden = true;
    this.choose(undefined);
    this.report(0);
  }

  /**
   * Take the zoom of the page's link, unless the link has still to catch up with the hand.
   * @param {number[]} ends in the axis's own units, or none
   */
  follow(ends) {
    this.linked = `${ends}`;
    if (this.pending && this.pending.range !== this.linked && Date.now() < this.pending.until) return;
    this.pending = undefined;
    if (this.linked === this.asText()) return;
    this.range = ends.length ? ends.map(Math.log10) : undefined;
    this.heldRange = undefined;
    this.bar.hidden = !ends.length;
  }

  asText() {
    return `${(this.range ?? []).map((end) => Number((10 ** end).toPrecision(12)))}`;
  }

  // The visitor has gone Back, so a zoom that is still to be sent must not undo that.
  abandon() {
    clearTimeout(this.timer);
    this.pending = undefined;
  }

  /** @param {number} pause */
  report(pause) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.onChosen?.(this.asText()), pause);
  }

  /** @param {number[] | undefined} range */
  choose(range) {
    // Three digits make a short link, and a very narrow range needs more.
    const digits = range && range[1] - range[0] < 0.1 ? 8 : 3;
    this.range = range?.map((end) => Math.log10(Number((10 ** end).toPrecision(digits))));
    this.pending = { range: this.asText(), until: Date.now() + ZOOM_PATIENCE };
    if (this.pending.range === this.linked) this.pending = undefined;
    this.heldRange = undefined;
    this.redraw();
  }

  /** @param {number} end 0 for the lower slider, and 1 for the upper one */
  slid(end) {
    if (!this.full) return;
    const steps = this.ends.map(({ input }) => input.valueAsNumber);
    if (steps[1] - steps[0] < 2) steps[end] = steps[1 - end] + (end ? 2 : -2);
    const [low, high] = this.full;
    this.choose(steps.map((step) => low + ((high - low) * step) / ZOOM_STEPS));
  }

  /** @param {Spec} change */
  dragged(change) {
    const range = [0, 1].map((end) => Object.entries(change).find(([key]) => key.match(`^xaxis\\d*\\.range\\[${end}]`))?.[1]);
    if (range.includes(undefined)) return;
    this.bar.hidden = false;
    this.choose(range);
    this.report(0);
  }

  /**
   * The values in view that the upper panel's axis should hold.
   * @param {Spec[]} data
   * @returns {number[]}
   */
  heights(data) {
    const [low, high] = this.range?.map((end) => 10 ** end) ?? [-Infinity, Infinity];
    return data
      .filter((trace) => trace.meta?.scales_axis && trace.yaxis === "y")
      .flatMap(({ x, y }) => Array.from(y).filter((_, i) => low <= x[i] && x[i] <= high));
  }

  /**
   * @param {Spec} layout
   * @param {Spec[]} data
   * @param {boolean} holdStill
   */
  apply(layout, data, holdStill) {
    const symbol = layout.meta?.zoom;
    // Where no link holds the zoom, it ends with its axis.
    if (!symbol || (this.linked === undefined && `${layout.xaxis.range}` !== `${this.full}`)) {
      if (this.full) this.bar.hidden = true;
      this.range = undefined;
    }
    this.full = symbol ? [...layout.xaxis.range] : undefined;
    if (!this.full) return;
    const axes = Object.keys(layout).filter((name) => name.startsWith("xaxis"));
    // On a touch screen, a swipe over the chart has to scroll the page.
    if (matchMedia("(pointer: fine)").matches) {
      layout.dragmode = "zoom";
      for (const name of axes) layout[name].fixedrange = false;
    }
    this.label(symbol, this.full);
    if (!this.range) return;
    for (const name of axes) Object.assign(layout[name], ticked(this.range, true, axes.length > 2 ? 3 : 8));
    // Along γ, each tick also gives the number of rows.
    const { features } = layout.meta;
    if (features && layout.xaxis.tickvals) {
      const rows = (/** @type {number} */ gamma) => Math.round(features / gamma).toLocaleString("en");
      layout.xaxis.ticktext = layout.xaxis.tickvals.map((/** @type {number} */ gamma) => `${gamma}<br>n = ${rows(gamma)}`);
    }
    const logarithmic = layout.yaxis.type === "log";
    const values = this.heights(data).map((y) => (logarithmic ? Math.log10(y) : y));
    if (values.length > 1 && !(holdStill && this.heldRange)) {
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const pad = 0.07 * (high - low || 1);
      this.heldRange = [low - pad, high + pad];
    }
    if (this.heldRange) Object.assign(layout.yaxis, ticked(this.heldRange, logarithmic, 5));
  }

  /**
   * @param {string} symbol
   * @param {number[]} full
   */
  label(symbol, full) {
    const [low, high] = full;
    (this.range ?? full).forEach((at, end) => {
      const { words, input } = this.ends[end];
      input.valueAsNumber = (ZOOM_STEPS * (at - low)) / (high - low);
      input.ariaLabel = `${end ? "Highest" : "Lowest"} ${symbol} shown`;
      input.ariaValueText = `${symbol} = ${Number((10 ** at).toPrecision(2))}`;
      words.textContent = `${end ? "to" : "From"} ${input.ariaValueText}`;
    });
  }
}

/**
 * An axis's settings for a range, with plain labels at round numbers.
 * @param {number[]} range
 * @param {boolean} logarithmic
 * @param {number} most
 */
function ticked(range, logarithmic, most) {
  const [low, high] = range;
  /** @type {Spec} */
  const settings = { range: [low, high], tickvals: null, ticktext: null, tickformat: "~g", nticks: most };
  if (!logarithmic || high - low < 0.7) return settings;
  const leading = [[1, 2, 5], [1, 3]].find((digits) => digits.length * (high - low) <= most) ?? [1];
  settings.tickvals = [];
  for (let power = Math.floor(low); power <= high; power += Math.ceil((high - low) / most)) {
    settings.tickvals.push(...leading.map((digit) => Number(`${digit}e${power}`)));
  }
  return settings;
}
