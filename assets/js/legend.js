// A long legend in a narrow window. Above the panels, it would take half of their height.
const NARROW_WIDTH = 420;
const MOST_ENTRIES_ABOVE = 6;

/**
 * @param {Spec[]} data
 * @param {Spec} layout which is changed. Its height is that of the figure without the legend.
 * @returns {number} the pixels by which the figure has to grow, or 0 if its legend stays
 */
export function moveLongLegendBelow(data, layout) {
  const entries = data.filter((trace) => trace.showlegend).length;
  const roomAbove = layout.xaxis2 ? 0 : MOST_ENTRIES_ABOVE; // compared panels have their headings there
  if (layout.width >= NARROW_WIDTH || entries <= roomAbove) return 0;
  const height = 12 + entries * Math.max(19, 1.3 * layout.legend.font.size + 3);
  Object.assign(layout.legend, { orientation: "v", yref: "paper", yanchor: "top" });
  layout.margin.t = 30;
  layout.margin.b += height;
  const panels = layout.height + height - layout.margin.t - layout.margin.b;
  layout.legend.y = -(layout.margin.b - height) / panels;
  return height;
}
