// One Plotly figure in the page's theme. It rests on a figure, and can show a slider's frame instead.
// sdlab/charts/frames.py writes both.
import { savePicture } from "./download.js";
import { element } from "./element.js";
import { enlarged, screenScale } from "./enlarge.js";
import { Labels, withRoomForLabels } from "./labels.js";
import { moveLongLegendBelow } from "./legend.js";
import { inRows, wrapping } from "./rows.js";
import { isSmooth, shading } from "./shading.js";
import { wrapLongTitle } from "./titles.js";
import { Zoom } from "./zoom.js";

const PLOTLY_CONFIG = { displayModeBar: false, scrollZoom: false, doubleClick: false, showTips: false };
const AT_ONCE = { mode: "immediate", frame: { duration: 0, redraw: false }, transition: { duration: 0 } };
const FADED = 0.15;
/** @type {Map<string, Figure>} */
export const figures = new Map();

/** @type {Set<string>} the figures whose pictures are saved without words */
const barePictures = new Set();

/** @param {Packed} packed */
export function unpack({ pool, content }) {
  const arrays = pool.map(([kind, shape, text]) => {
    const chars = atob(text);
    const bytes = new Uint8Array(chars.length);
    for (let i = 0; i < chars.length; i++) bytes[i] = chars.charCodeAt(i);
    const flat = kind === "u1" ? bytes : new Float32Array(bytes.buffer);
    if (shape.length < 2) return flat;
    const [rows, columns] = shape;
    return Array.from({ length: rows }, (_, i) => flat.subarray(i * columns, (i + 1) * columns));
  });
  /** @param {any} value */
  function resolve(value) {
    if (value === null || typeof value !== "object") return value;
    if ("pooled" in value) return arrays[value.pooled];
    for (const key in value) value[key] = resolve(value[key]);
    return value;
  }
  return resolve(content);
}

/**
 * A frame has single precision, and NaN where a figure has null.
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
function alike(a, b) {
  if (a === b) return true;
  if (typeof b === "number") return Object.is(Math.fround(a ?? NaN), Math.fround(b));
  if (typeof b !== "object" || b === null || a?.length !== b.length) return false;
  return /** @type {unknown[]} */ (b).every((item, i) => alike(a[i], item));
}

/** @param {WholeFigure} figure */
function shadings({ data, layout }) {
  return data.filter(isSmooth).map((trace) => shading(trace, layout.coloraxis));
}

/**
 * A smooth heatmap is there only for hovering: its shading is what shows.
 * @param {Spec[]} data
 * @returns {Spec[]}
 */
function behindShadings(data) {
  return data.map((trace) => ({ ...trace, ...(isSmooth(trace) && { zsmooth: false, opacity: 0 }) }));
}

export class Figure {
  /** @type {WholeFigure | undefined} the figure that the page has */
  resting;
  /** @type {Frame | WholeFigure | undefined} what a slider shows in its place */
  frame;
  /** @type {WholeFigure | undefined} what is on screen */
  drawn;
  /** @type {Promise<void> | undefined} */
  painting;
  /** @type {((cell: string) => void) | undefined} gets a heatmap's clicked cell, as "x,y" */
  onCell;
  /** @type {((cell: string) => void) | undefined} */
  onHover;
  /** @type {(() => void) | undefined} */
  onLeave;
  listening = false;
  scale = 1;
  captionText = "";

  /**
   * @param {HTMLElement} parent
   * @param {string} name
   */
  constructor(parent, name) {
    this.name = name;
    this.root = element("div", parent, { className: "sdlab-chart" });
    this.box = element("div", this.root, { className: "sdlab-canvas", role: "img" });
    this.plot = /** @type {Plot} */ (element("div", this.box));
    this.labels = new Labels(this.root, () => this.refresh());
    this.zoom = new Zoom(this.root, () => this.refresh());
    this.caption = element("p", this.root, { className: "sdlab-caption" });
    this.observer = new ResizeObserver(() => this.size && this.size !== this.measure() && this.refresh());
    this.observer.observe(this.box);
    figures.set(name, this);
  }

  remove() {
    if (figures.get(this.name) === this) figures.delete(this.name);
    this.resting = undefined;
    this.observer.disconnect();
    this.root.remove();
    Promise.resolve(this.painting).then(() => Plotly.purge(this.plot));
  }

  /**
   * While a frame is shown, the new figure waits: it would move the axes under the hand.
   * @param {WholeFigure} figure
   */
  set(figure) {
    this.resting = figure;
    // A chart takes the height that a window has beyond 768 px. Small ones keep theirs.
    const { height } = figure.layout;
    this.box.style.setProperty("--height", `${height}`);
    this.box.style.setProperty("--growth", `${height < 250 ? 0 : Math.min(1, height / 450)}`);
    if (!this.frame) this.refresh();
  }

  /**
   * A new figure at once, for frames of its own to follow.
   * @param {WholeFigure} figure
   */
  replace(figure) {
    this.frame = this.drawn = this.zoom.heldRange = undefined;
    this.set(figure);
  }

  /**
   * No frame means back to rest.
   * @param {Frame | WholeFigure | undefined} frame
   */
  show(frame) {
    if (frame === this.frame) return;
    this.frame = frame;
    this.schedule();
  }

  refresh() {
    this.outdated = true;
    this.schedule();
  }

  // One drawing at a time, and always of the latest state.
  schedule() {
    this.wanted = true;
    this.root.ariaBusy = "true";
    this.painting ??= Promise.resolve().then(async () => {
      try {
        while (this.wanted && this.resting) {
          this.wanted = false;
          await this.paint(this.resting, this.frame);
          this.root.dispatchEvent(new Event("sdlab-drawn", { bubbles: true }));
          if (this.wanted) await new Promise((go) => setTimeout(go));
        }
      } finally {
        this.painting = undefined;
        this.root.ariaBusy = "false";
      }
    });
  }

  measure() {
    return `${this.box.clientWidth},${this.box.clientHeight}`;
  }

  /**
   * @param {WholeFigure} resting
   * @param {Frame | WholeFigure | undefined} frame
   */
  async paint(resting, frame) {
    const before = this.drawn ?? resting;
    const moving = frame !== undefined && "traces" in frame;
    const figure = moving ? this.moved(before, frame) : (frame ?? resting);
    this.setCaption(figure.caption);
    this.box.ariaLabel = figure.description;
    this.drawn = figure;
    if (!this.outdated && figure.layout === before.layout) {
      const changed = [...figure.data.keys()].filter((i) => figure.data[i] !== before.data[i]);
      if (!changed.length) return;
      const sameOpacity = changed.every((i) => figure.data[i].opacity === before.data[i].opacity);
      if (moving && sameOpacity) {
        this.labels.place(figure.data, this.plot.layout);
        return this.moveTraces(figure, changed, frame);
      }
    }
    this.outdated = false;
    const layout = this.fitted(figure);
    this.zoom.apply(layout, figure.data, moving);
    layout.images = shadings(figure);
    const labelled = withRoomForLabels(figure.data, layout);
    const data = behindShadings(labelled ? this.labels.withoutHidden(labelled) : figure.data);
    wrapLongTitle(layout);
    await Plotly.react(this.plot, enlarged(inRows(data, layout), this.scale), layout, PLOTLY_CONFIG);
    this.labels.attach(labelled && this.plot);
    this.labels.place(figure.data, layout);
    if (!this.listening) this.listen();
  }

  /**
   * Far quicker than a new drawing, since it spares the axes, the legend and the colour bar.
   * @param {WholeFigure} figure
   * @param {number[]} changed the places of the traces that differ from those on screen
   * @param {Frame} frame
   */
  moveTraces(figure, changed, frame) {
    /** @type {NodeListOf<SVGImageElement>} */
    const images = this.plot.querySelectorAll(".imagelayer image");
    shadings(figure).forEach(({ source }, i) => {
      this.plot.layout.images[i].source = images[i].href.baseVal = source;
    });
    // Plotly would empty a panel none of whose traces are listed.
    const data = figure.data.map(({ uid }, i) => ({ ...(changed.includes(i) && frame.traces[uid]) }));
    return Plotly.animate(this.plot, { data, traces: [...data.keys()] }, AT_ONCE);
  }

  /**
   * The figure on screen with the frame's numbers. What is unchanged stays the same object.
   * @param {WholeFigure} drawn
   * @param {Frame} frame
   * @returns {WholeFigure}
   */
  moved(drawn, frame) {
    const data = drawn.data.map((trace) => {
      if (!trace.uid || trace.showlegend) return trace;
      const change = frame.traces[trace.uid] ?? { opacity: FADED };
      const same = Object.keys(change).every((key) => alike(trace[key], change[key]));
      return same ? trace : { ...trace, ...change };
    });
    let { layout } = drawn;
    for (const [kind, items] of Object.entries(frame.named)) {
      const next = layout[kind]?.map((/** @type {Spec} */ old) => items.find(({ name }) => name === old.name) ?? old);
      if (JSON.stringify(next) !== JSON.stringify(layout[kind])) layout = { ...layout, [kind]: next };
    }
    if (frame.yaxis && this.plot.layout && this.outOfSight(data) && `${frame.yaxis.range}` !== `${layout.yaxis.range}`) {
      layout = { ...layout, yaxis: frame.yaxis };
      this.zoom.heldRange = undefined;
    }
    const { caption, description = drawn.description, download = drawn.download } = frame;
    return { ...drawn, data, layout, caption, description, download };
  }

  /**
   * The axes hold still during a drag, unless next to nothing of the curves would be left to see.
   * @param {Spec[]} data
   */
  outOfSight(data) {
    const { range, type } = this.plot.layout.yaxis;
    const [low, high] = range.map((/** @type {number} */ end) => (type === "log" ? 10 ** end : end));
    const values = this.zoom.heights(data.filter((trace) => trace.opacity !== FADED));
    return values.filter((y) => low <= y && y <= high).length < 0.1 * values.length;
  }

  /** @param {WholeFigure} figure */
  fitted({ data, layout: given }) {
    const style = getComputedStyle(this.box);
    const names = ["text-color", "background-color", "border-color", "font"];
    const [color, bgcolor, bordercolor, family] = names.map((name) => style.getPropertyValue(`--st-${name}`));
    const font = { color, family };
    const hoverlabel = { bgcolor, bordercolor, font };
    this.scale = screenScale(style);
    const layout = enlarged(structuredClone(given), this.scale);
    layout.template = { layout: { font, hoverlabel, paper_bgcolor: bgcolor, plot_bgcolor: bgcolor } };
    layout.width = Math.max(this.box.clientWidth, 150);
    const { rows } = wrapping(given, layout.width);
    layout.height = rows > 1 ? 0.75 * rows * given.height : given.height;
    const legendHeight = moveLongLegendBelow(data, layout);
    this.box.style.height = rows > 1 || legendHeight ? `${layout.height + legendHeight}px` : "";
    layout.height = this.box.clientHeight;
    if (layout.width < 420) {
      layout.margin.l = Math.min(layout.margin.l, 62);
      // Ticks that also give the number of rows are wide, so only the powers of ten keep theirs.
      if (layout.meta?.features) {
        /** @type {(tick: unknown, at: number) => boolean} */
        const stays = (_, at) => Math.log10(given.xaxis.tickvals[at]) % 1 === 0;
        for (const key of ["tickvals", "ticktext"]) layout.xaxis[key] = given.xaxis[key].filter(stays);
      }
      Object.assign(layout.legend, { x: (8 - layout.margin.l) / (layout.width - layout.margin.l), font: { size: 12 } });
    }
    this.size = this.measure();
    return layout;
  }

  setCaption(text = "") {
    if (text === this.captionText) return;
    this.captionText = text;
    this.caption.replaceChildren();
    text.split("**").forEach((part, i) => part && element(i % 2 ? "strong" : "span", this.caption, { textContent: part }));
  }

  listen() {
    /** @type {(points: Spec[], handler?: (cell: string) => void) => void} */
    const reportCell = (points, handler) => {
      const point = points.find(({ data }) => data.type === "heatmap");
      if (point) handler?.(`${point.x},${point.y}`);
    };
    this.plot.on("plotly_click", ({ points }) => reportCell(points, this.onCell));
    this.plot.on("plotly_hover", ({ points }) => reportCell(points, this.onHover));
    this.plot.on("plotly_unhover", () => this.onLeave?.());
    this.plot.on("plotly_relayout", (change) => this.zoom.dragged(change));
    this.listening = true;
  }

  /**
   * The curves and the range that are on screen, as a file.
   * @param {string} format "png" or "svg"
   * @param {boolean} bare whether to leave out the title and the caption
   */
  save(format, bare) {
    if (!this.drawn) return;
    const layout = structuredClone(this.drawn.layout);
    this.zoom.apply(layout, this.drawn.data, true);
    layout.images = shadings(this.drawn);
    const shown = behindShadings(this.drawn.data).filter((_, i) => (this.plot.data[i].visible ?? true) === true);
    const noWords = { caption: "", download: { title: "", finding: "", settings: "" } };
    savePicture({ ...this.drawn, data: shown, layout, ...(bare && noWords) }, `sdlab-${this.name}.${format}`);
  }
}

/**
 * The buttons that go with the figure of that name.
 * @param {HTMLElement} parent
 * @param {{ name: string, zoom?: string }} figure `zoom` is the symbol on the axis that can be zoomed
 */
export function figureTools(parent, { name, zoom }) {
  parent.querySelector(".sdlab-tools")?.remove();
  const bar = element("div", parent, { className: "sdlab-tools" });
  if (zoom) {
    const title = `Choose a range of ${zoom}. With a mouse, you can also drag across the chart.`;
    element("button", bar, { textContent: "Zoom", title, onclick: () => figures.get(name)?.zoom.toggle() });
  }
  const pictures = element("div", bar, { className: "sdlab-pictures" });
  for (const format of ["png", "svg"]) {
    const onclick = () => figures.get(name)?.save(format, box.checked);
    element("button", pictures, { textContent: format.toUpperCase(), title: "Save the chart as a picture", onclick });
  }
  // It shows while the pointer or the focus is on these buttons.
  const choice = element("label", pictures);
  const box = element("input", choice, { type: "checkbox", checked: barePictures.has(name) });
  box.onchange = () => (box.checked ? barePictures.add(name) : barePictures.delete(name));
  choice.append("Without title and caption");
}
