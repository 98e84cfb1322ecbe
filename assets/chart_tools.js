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
      if (wanted) window.Plotly.animate(element, ...wanted.args);
    }
  }
  attach();
  const timer = data.slider || data.cells ? setInterval(attach, 100) : undefined;
  return () => clearInterval(timer);
}

function step(element) {
  const { steps, active } = element._fullLayout.sliders[0];
  return steps[active];
}

function listen(element) {
  const state = (element.sdlab = { touched: false, held: false });
  function reportSlider() {
    if (!state.touched || state.held || step(element).value === state.reported) return;
    state.reported = step(element).value;
    state.report("slid", state.reported);
  }
  element.on("plotly_sliderstart", () => (state.touched = state.held = true));
  element.on("plotly_sliderend", () => {
    state.held = false;
    reportSlider();
  });
  element.on("plotly_buttonclicked", ({ button }) => {
    state.touched = true;
    if (button.name === "stop") setTimeout(reportSlider, 50);
  });
  element.on("plotly_animated", reportSlider);
  element.on("plotly_click", ({ points: [point] }) => {
    if (point.data.type === "heatmap") state.report("cell", [point.x, point.y]);
  });
}

// The picture is of the frame on screen, without the slider and its buttons.
function save(element, format, filename) {
  if (!element) return;
  const { width, height } = element._fullLayout;
  const layout = { ...element.layout, sliders: [], updatemenus: [] };
  const scale = format === "png" ? 2 : 1;
  window.Plotly.downloadImage(
    { data: element.data, layout },
    { format, filename, width, height, scale },
  );
}
