// A figure's columns of panels, wrapped into rows where the window is too narrow for all of them.
const HEADING_ROOM = 26; // pixels, above each row
const AXIS_ROOM = 90; // pixels of a figure's least width that are not columns

/** @param {number} index counted from 0 */
const axisSuffix = (index) => (index ? `${index + 1}` : "");

/** @param {string} reference such as "x", "x3" or "x2 domain" */
const columnOf = (reference) => Number(reference.match(/^x(\d+)/)?.[1] ?? 1) - 1;

/**
 * @param {Spec} layout
 * @param {number} width
 */
export function wrapping(layout, width) {
  const columns = Object.keys(layout).filter((name) => name.startsWith("xaxis")).length;
  const fitting = Math.floor((columns * (width - AXIS_ROOM)) / ((layout.meta?.least_width ?? 0) - AXIS_ROOM));
  const perRow = width >= (layout.meta?.least_width ?? 0) ? columns : Math.max(fitting, 1);
  return { columns, perRow, rows: Math.ceil(columns / perRow) };
}

/**
 * Each row gets a copy of the vertical axes, and of whatever is drawn across them.
 * @param {Spec[]} data
 * @param {Spec} layout which is changed
 * @returns {Spec[]} the traces, on their rows' axes
 */
export function inRows(data, layout) {
  const { columns, perRow, rows } = wrapping(layout, layout.width);
  if (rows === 1) return data;
  const panels = [layout.yaxis, layout.yaxis2].filter(Boolean);
  const gap = (HEADING_ROOM + (layout.xaxis.title.text ? 56 : 30)) / layout.height;
  if (layout.legend.y > 0) Object.assign(layout.legend, { yref: "paper", y: 1 + HEADING_ROOM / layout.height, yanchor: "bottom" });
  /** @type {(row: number, reference?: string) => string} */
  const onRow = (row, reference = "y") =>
    reference.replace(/^y2?/, (name) => `y${axisSuffix(row * panels.length + (name === "y2" ? 1 : 0))}`);
  /** @param {string} reference */
  const rowOf = (reference) => Math.floor(columnOf(reference) / perRow);

  for (let row = 0; row < rows; row++) {
    const [top, tall] = [1 - (row * (1 + gap)) / rows, (1 + gap) / rows - gap];
    panels.forEach((axis, panel) => {
      const domain = (axis.domain ?? [0, 1]).map((/** @type {number} */ end) => Math.max(top - (1 - end) * tall, 0));
      const anchor = `x${axisSuffix(row * perRow)}`;
      layout[`yaxis${axisSuffix(row * panels.length + panel)}`] = { ...structuredClone(axis), domain, anchor };
    });
  }
  for (let column = 0; column < columns; column++) {
    const left = ((column % perRow) * 1.06) / perRow;
    const domain = [left, Math.min(left + 1.06 / perRow - 0.06, 1)];
    const anchor = onRow(Math.floor(column / perRow), panels.length > 1 ? "y2" : "y");
    Object.assign(layout[`xaxis${axisSuffix(column)}`], { domain, anchor });
  }
  for (const kind of ["shapes", "annotations", "images"]) {
    layout[kind] = layout[kind]?.flatMap((/** @type {Spec} */ item) => {
      if (item.xref !== "paper") {
        return { ...item, yref: onRow(rowOf(item.xref), item.yref === "paper" ? "y domain" : item.yref) };
      }
      if (item.yref === "paper" || kind === "annotations") return item;
      return Array.from({ length: rows }, (_, row) => {
        const filled = Math.min(columns - row * perRow, perRow) / perRow;
        return { ...item, x1: filled, yref: onRow(row, item.yref) };
      });
    });
  }
  return data.map((trace) => ({ ...trace, yaxis: onRow(rowOf(trace.xaxis ?? "x"), trace.yaxis) }));
}
