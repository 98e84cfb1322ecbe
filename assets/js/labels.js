// Names at the ends of a figure's lines, in place of their entries in the legend.
import { element } from "./element.js";

const LEAST_LABELLED_WIDTH = 600;
const LINE_HEIGHT = 1.3;

/** @param {Spec} trace */
const takesLabel = (trace) => Boolean(trace.meta?.takes_label);

/**
 * Make room beside the panels, and take the named lines out of the legend.
 * @param {Spec[]} data
 * @param {Spec} layout which is changed
 * @returns {Spec[] | undefined} the traces to draw, or nothing if the figure keeps its legend
 */
export function withRoomForLabels(data, layout) {
  if (!layout.meta?.labelled || layout.width < LEAST_LABELLED_WIDTH) return undefined;
  const names = data.filter(takesLabel).map(({ name }) => name);
  if (!names.length) return undefined;
  const longest = Math.max(...names.map((name) => name.length));
  layout.margin.r = Math.round(30 + 0.5 * layout.font.size * longest);
  const kept = data.map((trace) => (trace.showlegend && names.includes(trace.name) ? { ...trace, showlegend: false } : trace));
  if (!kept.some((trace) => trace.showlegend)) layout.margin.t = layout.font.size;
  return kept;
}

/**
 * Each label, as near to its line's end as the others allow.
 * @param {Spec[]} data
 * @param {Spec} layout
 * @param {number} height of all panels together, in pixels
 * @returns {Label[]}
 */
export function placedLabels(data, layout, height) {
  const step = (LINE_HEIGHT * layout.font.size) / height;
  const edge = layout.xaxis.type === "log" ? 10 ** layout.xaxis.range[1] : layout.xaxis.range[1];
  const labels = data.filter(takesLabel).map(({ name, line, x, y, yaxis }) => {
    const { range, type, domain = [0, 1] } = layout[yaxis.replace("y", "yaxis")];
    const last = Array.from(y).findLast((value, i) => Number.isFinite(value) && (x[i] <= edge || y.length === 2)) ?? range[0];
    const share = ((type === "log" ? Math.log10(last) : last) - range[0]) / (range[1] - range[0]);
    const up = domain[0] + Math.min(Math.max(share || 0, 0), 1) * (domain[1] - domain[0]);
    return { name, colour: line.color, up, share, thickness: Math.min(line.width, 5) };
  });
  labels.sort((a, b) => b.up - a.up || b.share - a.share);
  // Labels that would touch form a block, which is centred on its lines.
  /** @type {{ sum: number, count: number }[]} */
  const blocks = [];
  /** @param {{ sum: number, count: number }} block */
  const top = ({ sum, count }) => Math.min(sum / count + ((count - 1) * step) / 2, 1);
  for (const { up } of labels) {
    let block = { sum: up, count: 1 };
    for (let above = blocks.at(-1); above && top(above) - above.count * step < top(block); above = blocks.at(-1)) {
      block = { sum: above.sum + block.sum, count: above.count + block.count };
      blocks.pop();
    }
    blocks.push(block);
  }
  const places = blocks.flatMap((block) => Array.from({ length: block.count }, (_, i) => top(block) - i * step));
  return labels.map((label, i) => ({ ...label, up: places[i] }));
}

// On the page, a label is a button that hides its curves, as an entry of the legend would.
export class Labels {
  /** @type {Set<string>} */
  hidden = new Set();
  /** @type {Map<string, HTMLElement>} */
  buttons = new Map();
  /** @type {{ left: number, top: number, height: number } | undefined} beside the panels */
  strip;

  /**
   * @param {HTMLElement} parent
   * @param {() => void} redraw
   */
  constructor(parent, redraw) {
    this.root = element("div", parent, { className: "sdlab-labels" });
    this.redraw = redraw;
  }

  /** @param {Spec[]} data */
  withoutHidden(data) {
    return data.map((trace) => (this.hidden.has(trace.legendgroup) ? { ...trace, visible: false } : trace));
  }

  /**
   * Find the panels of a new drawing.
   * @param {Plot | undefined} plot nothing, if the drawing has no labels
   */
  attach(plot) {
    const panel = plot?.querySelector(".xy > .nsewdrag");
    this.strip = undefined;
    if (!plot || !panel) return;
    const { width, height, margin, font } = plot.layout;
    const top = Number(panel.getAttribute("y")); // a legend of several rows moves it down
    this.strip = { left: width - margin.r + 4, top, height: height - margin.b - top };
    this.root.style.fontSize = `${font.size}px`;
  }

  /**
   * @param {Spec[]} data
   * @param {Spec} layout
   */
  place(data, layout) {
    const { strip } = this;
    const labels = strip ? placedLabels(data, layout, strip.height) : [];
    for (const [name, button] of this.buttons) {
      if (labels.some((label) => label.name === name)) continue;
      button.remove();
      this.buttons.delete(name);
    }
    if (!strip) return;
    for (const { name, colour, up, thickness } of labels) {
      const button = this.buttons.get(name) ?? this.add(name);
      button.ariaPressed = String(!this.hidden.has(name));
      button.style.setProperty("--line", `${thickness}px solid ${colour}`);
      button.style.translate = `${strip.left}px calc(${Math.round(strip.top + (1 - up) * strip.height)}px - 50%)`;
    }
  }

  /** @param {string} name */
  add(name) {
    const onclick = () => {
      if (!this.hidden.delete(name)) this.hidden.add(name);
      this.redraw();
    };
    const button = element("button", this.root, { textContent: name, title: "Hide or show this curve", onclick });
    this.buttons.set(name, button);
    return button;
  }
}
