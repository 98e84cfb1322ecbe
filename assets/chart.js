// Draws one Plotly figure in the page's theme, and reports its slider and clicked cells to Python.
const CONFIG = { displayModeBar: false, scrollZoom: false, doubleClick: false, showTips: false };
const released = new Map(); // by chart: a figure, and where its slider was last let go
let library;

// Streamlit calls this again for a new figure or theme, and cleans up only after the last call.
export default function ({ key, data, parentElement, setTriggerValue }) {
  const view = (parentElement.sdlab ??= createView(parentElement, key));
  const text = new TextDecoder().decode(data);
  view.report = setTriggerValue;
  view.wanted = text;
  const figure = JSON.parse(text);
  (library ??= load(figure.library)).then(
    () => view.wanted === text && draw(view, text, figure),
    () => {
      library = undefined;
      view.box.textContent = "The chart could not be loaded. Check the connection, and reload.";
    },
  );
  return () => {
    view.wanted = undefined;
    view.observer.disconnect();
    discard(view);
    view.box.remove();
    delete parentElement.sdlab;
  };
}

async function load(path) {
  // Like Streamlit's own files, it lies relative to the address at which the page was opened.
  const opened = performance.getEntriesByType("navigation")[0]?.name ?? location.href;
  // The server gives no expiry date, but the address holds the version.
  const response = await fetch(new URL(path, opened), { cache: "force-cache" });
  if (!response.ok) throw new Error(response.statusText);
  const script = document.createElement("script");
  script.textContent = await response.text();
  document.head.append(script);
  script.remove();
  await document.fonts.ready;
}

function createView(parent, key) {
  const box = parent.appendChild(document.createElement("div"));
  box.className = "sdlab-chart";
  const observer = new ResizeObserver(() => {
    const { plot } = view;
    if (plot && plot.layout.width !== width(box)) Plotly.relayout(plot, { width: width(box) });
  });
  const view = { key, box, observer };
  observer.observe(box);
  return view;
}

const width = (box) => Math.max(box.clientWidth, 150);

function template(box) {
  const style = getComputedStyle(box);
  const [color, bgcolor, bordercolor, family] = [
    "text-color",
    "background-color",
    "border-color",
    "font",
  ].map((name) => style.getPropertyValue(`--st-${name}`));
  const font = { color, family };
  const hoverlabel = { bgcolor, bordercolor, font };
  return { layout: { font, hoverlabel, paper_bgcolor: bgcolor, plot_bgcolor: bgcolor } };
}

function draw(view, text, { data, layout, frames }) {
  const look = template(view.box);
  if (view.text === text && view.look === JSON.stringify(look)) return;
  Object.assign(layout, { width: width(view.box), template: look });
  // A new element, so that no frame, animation or listener of the last figure lives on.
  discard(view);
  const plot = document.createElement("div");
  Object.assign(view, { plot, text, look: JSON.stringify(look) });
  view.box.replaceChildren(plot);
  Plotly.newPlot(plot, { data, layout, frames, config: CONFIG }).then(() => {
    if (view.plot !== plot) return;
    listen(view, plot);
    const last = released.get(view.key);
    if (last?.text === text) Plotly.animate(plot, ...last.args).catch(() => {});
  });
}

function discard(view) {
  view.listeners?.abort();
  if (view.plot) Plotly.purge(view.plot);
  view.plot = undefined;
}

function listen(view, plot) {
  const { signal } = (view.listeners = new AbortController());
  const slider = () => plot._fullLayout.sliders?.[0];
  const step = () => slider()?.steps[slider().active];
  const moving = (on) => document.body.classList.toggle("sdlab-moving", on);
  let touched, held, reported;

  function reportSlider() {
    if (!touched || held || signal.aborted) return;
    moving(false);
    if (step().value === reported) return;
    reported = step().value;
    released.set(view.key, { text: view.text, args: step().args });
    view.report("slid", reported);
  }
  plot.on("plotly_sliderstart", () => {
    touched = held = true;
    moving(true);
  });
  plot.on("plotly_sliderend", () => {
    held = false;
    reportSlider();
  });
  plot.on("plotly_buttonclicked", ({ button }) => {
    touched = true;
    if (button.name === "stop") setTimeout(reportSlider, 50);
    else moving(true);
  });
  plot.on("plotly_animated", reportSlider);
  plot.on("plotly_click", ({ points: [point] }) => {
    if (point.data.type === "heatmap") view.report("cell", [point.x, point.y, step()?.value]);
  });
  if (!slider()) return;

  // Plotly follows the mouse only inside the chart, and would miss a release beyond its edge.
  function forward(event) {
    if (held && !plot.contains(event.target)) plot.dispatchEvent(new MouseEvent(event.type, event));
  }
  for (const type of ["mousemove", "mouseup"]) addEventListener(type, forward, { signal });
  // Play goes on from the current frame, which a newly drawn figure does not have.
  const markFrame = () => (plot._fullLayout._currentFrame = step().value);
  plot.addEventListener("pointerdown", markFrame, true);
  // Stop interrupts Play, whose promise Plotly then rejects with no reason and never catches.
  const excuse = (event) => event.reason === undefined && event.preventDefault();
  addEventListener("unhandledrejection", excuse, { signal });
  signal.addEventListener("abort", () => moving(false));
}
