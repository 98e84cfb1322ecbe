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
    const first = !element.sdlabReport;
    element.sdlabReport = setTriggerValue;
    if (first) listen(element, data);
  }
  attach();
  const timer = data.slider || data.cells ? setInterval(attach, 100) : undefined;
  return () => clearInterval(timer);
}

function listen(element, { slider, cells }) {
  if (slider) {
    const position = () => {
      const { steps, active } = element._fullLayout.sliders[0];
      return steps[active].value;
    };
    let reported = element.layout.sliders[0].steps[element.layout.meta.start].value;
    let held = false;
    const report = () => {
      if (held || position() === reported) return;
      reported = position();
      element.sdlabReport("slid", reported);
    };
    element.on("plotly_sliderstart", () => (held = true));
    element.on("plotly_sliderend", () => {
      held = false;
      report();
    });
    element.on("plotly_animated", report);
    element.on("plotly_buttonclicked", () => setTimeout(report, 50));
  }
  if (cells) {
    element.on("plotly_click", ({ points }) =>
      element.sdlabReport("cell", [points[0].x, points[0].y]),
    );
  }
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
