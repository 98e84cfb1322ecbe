// The buttons that save a chart as a picture.
export default function ({ data: name, parentElement }) {
  const bar = document.createElement("div");
  bar.className = "sdlab-tools";
  for (const format of ["png", "svg"]) {
    const button = document.createElement("button");
    button.textContent = format.toUpperCase();
    button.title = `Save the chart as ${button.textContent}`;
    button.onclick = () => save(name, format);
    bar.append(button);
  }
  parentElement.querySelector(".sdlab-tools")?.remove();
  parentElement.append(bar);
}

// The picture is of the frame on screen, without the slider, in a font that every program has.
function save(name, format) {
  const plot = document.querySelector(`.st-key-chart_${name} .js-plotly-plot`);
  if (!plot) return;
  const { width, height, margin } = plot._fullLayout;
  const spare = plot.layout.sliders?.length ? 60 : 0;
  const layout = {
    ...plot.layout,
    sliders: [],
    updatemenus: [],
    font: { ...plot.layout.font, family: "Arial, Helvetica, sans-serif" },
    margin: { ...plot.layout.margin, b: margin.b - spare },
  };
  const size = { width, height: height - spare, scale: format === "png" ? 2 : 1 };
  Plotly.downloadImage({ data: plot.data, layout }, { format, filename: `sdlab-${name}`, ...size });
}
