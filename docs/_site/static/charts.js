// Draws the examples' charts in the page's colours, and again when the reader changes the theme.

function drawCharts() {
  const style = getComputedStyle(document.body);
  const colour = (name) => style.getPropertyValue(`--color-${name}`).trim();
  const page = colour("background-primary");
  const line = colour("background-border");
  for (const element of document.querySelectorAll(".chart")) {
    const { data, layout } = JSON.parse(element.dataset.figure);
    const axis = { gridcolor: line, linecolor: line, zerolinecolor: line, automargin: true };
    layout.template.layout = {
      ...layout.template.layout,
      paper_bgcolor: page,
      plot_bgcolor: page,
      font: { color: colour("foreground-primary") },
      xaxis: axis,
      yaxis: axis,
    };
    element.style.height = `${layout.height ?? 400}px`;
    Plotly.react(element, data, layout, { responsive: true, displayModeBar: false });
  }
}

drawCharts();
new MutationObserver(drawCharts).observe(document.body, { attributeFilter: ["data-theme"] });
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawCharts);
