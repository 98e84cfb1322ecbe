// Image buttons for one chart, and a report of its slider and clicked cells to Python.
export default function ({ data, parentElement, setTriggerValue }) {
  const plot = () => document.querySelector(`.st-key-chart_${data.name} .js-plotly-plot`);

  const bar = document.createElement("div");
  bar.className = "sdlab-tools";
  for (const format of ["png", "svg"]) {
    const button = document.createElement("button");
    button.textContent = format.toUpperCase();
    button.title = `Save the chart as ${button.textContent}`;
    button.onclick = () => save(plot(), format, `sdlab-${data.name}`);
    bar.append(button);
  }
  parentElement.querySelector(".sdlab-tools")?.remove();
  parentElement.append(bar);

  // Streamlit makes a new plot element for each new figure, and has no event for that.
  function attach() {
    const element = plot();
    if (!element?.on) return;
    if (!element.sdlab) listen(element);
    element.sdlab.report = setTriggerValue;
    // The same figure, drawn afresh, has its slider where it started. Put it back.
    const current = data.slider && data.slider.serial === element.layout.meta?.serial;
    if (current && !element.sdlab.touched && step(element).value !== data.slider.at) {
      const wanted = element.layout.sliders[0].steps.find(({ value }) => value === data.slider.at);
      if (wanted) window.Plotly.animate(element, ...wanted.args).catch(() => {});
    }
  }
  attach();
  const timer = setInterval(attach, 100);
  return () => clearInterval(timer);
}

function step(element) {
  const { steps, active } = element._fullLayout.sliders[0];
  return steps[active];
}

function listen(element) {
  const state = (element.sdlab = { touched: false, held: false });
  const hasSlider = Boolean(element.layout.sliders?.length);
  const moving = (on) => document.body.classList.toggle("sdlab-moving", on);
  function reportSlider() {
    if (!state.touched || state.held) return;
    moving(false);
    if (step(element).value === state.reported) return;
    state.reported = step(element).value;
    state.report("slid", state.reported);
  }
  // Plotly follows the mouse only inside the chart, and would miss a release beyond its edge.
  function forward(event) {
    if (!element.contains(event.target)) element.dispatchEvent(new MouseEvent(event.type, event));
  }
  const mouse = ["mousemove", "mouseup"];
  element.on("plotly_sliderstart", () => {
    state.touched = state.held = true;
    moving(true);
    mouse.forEach((type) => window.addEventListener(type, forward));
  });
  element.on("plotly_sliderend", () => {
    state.held = false;
    mouse.forEach((type) => window.removeEventListener(type, forward));
    reportSlider();
  });
  element.on("plotly_buttonclicked", ({ button }) => {
    state.touched = true;
    if (button.name === "stop") setTimeout(reportSlider, 50);
    else moving(true);
  });
  element.on("plotly_animated", reportSlider);
  element.on("plotly_click", ({ points: [point] }) => {
    const slid = hasSlider ? step(element).value : null;
    if (point.data.type === "heatmap") state.report("cell", [point.x, point.y, slid]);
  });
  // Play goes on from the current frame, which a newly drawn figure does not have.
  const markFrame = () => (element._fullLayout._currentFrame = step(element).value);
  if (hasSlider) element.addEventListener("pointerdown", markFrame, true);
  moving(false);
}

// The picture is of the frame on screen, without the slider, in a font that every program has.
function save(element, format, filename) {
  if (!element) return;
  const { width, height, margin } = element._fullLayout;
  const spare = element.layout.sliders?.length ? 60 : 0;
  const layout = {
    ...element.layout,
    sliders: [],
    updatemenus: [],
    font: { ...element.layout.font, family: "Arial, Helvetica, sans-serif" },
    margin: { ...element.layout.margin, b: margin.b - spare },
  };
  const size = { width, height: height - spare, scale: format === "png" ? 2 : 1 };
  window.Plotly.downloadImage({ data: element.data, layout }, { format, filename, ...size });
}
