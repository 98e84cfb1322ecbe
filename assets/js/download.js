// A figure as a picture that stands alone: titled, with its caption and settings, on white, and of
// one size whatever the window and the theme.
import { placedLabels, withRoomForLabels } from "./labels.js";

const PICTURE = { width: 1024, height: 576, scale: 1.875 }; // a PNG has 1920 × 1080 pixels
const PICTURE_FONT = "Arial, Helvetica, sans-serif";
const PICTURE_INK = "#1F2630";
const PICTURE_EDGE = 16;
const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/**
 * @param {string} tag
 * @param {Element | undefined} parent
 * @param {Record<string, string | number>} attributes
 */
function svgElement(tag, parent, attributes) {
  const made = document.createElementNS(SVG_NAMESPACE, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  parent?.append(made);
  return made;
}

/**
 * A paragraph, broken into lines that fit the picture.
 * @param {string[]} parts plain and bold text in turn
 * @param {number} size
 * @param {string} colour
 * @returns {TextLine[]}
 */
function wrapped(parts, size, colour = PICTURE_INK) {
  const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  /** @type {TextLine[]} */
  const lines = [];
  let room = 0;
  parts.forEach((part, place) => {
    const bold = place % 2 === 1;
    ruler.font = `${bold ? "bold " : ""}${size}px ${PICTURE_FONT}`;
    for (const text of part.replaceAll("\n", " ").match(/[^ ]{1,60} ?| /g) ?? []) {
      const { width } = ruler.measureText(text);
      if (width > room) {
        lines.push({ size, colour, runs: [] });
        room = PICTURE.width - 2 * PICTURE_EDGE;
      }
      room -= width;
      const { runs } = lines[lines.length - 1];
      if (runs.at(-1)?.bold === bold) runs[runs.length - 1].text += text;
      else runs.push({ text, bold });
    }
  });
  return lines;
}

/** @param {TextLine[]} lines */
const heightOf = (lines) => lines.reduce((sum, { size }) => sum + 1.35 * size, 0);

/**
 * @param {Element} picture
 * @param {TextLine[]} lines
 * @param {number} top
 */
function writeLines(picture, lines, top) {
  lines.forEach(({ size, colour, runs }, place) => {
    const y = top + heightOf(lines.slice(0, place)) + size;
    const look = { "font-family": PICTURE_FONT, "font-size": size, fill: colour };
    const line = svgElement("text", picture, { x: PICTURE_EDGE, y, ...look });
    for (const { text, bold } of runs) svgElement("tspan", line, bold ? { "font-weight": "bold" } : {}).textContent = text;
  });
}

/**
 * @param {Spec[]} data
 * @param {Spec} given
 * @param {number} height
 * @returns {Promise<Element>}
 */
async function plotted(data, given, height) {
  const white = { paper_bgcolor: "#FFFFFF", plot_bgcolor: "#FFFFFF" };
  const font = { ...given.font, color: PICTURE_INK, family: PICTURE_FONT };
  /** @type {Spec} */
  const layout = { ...given, ...white, font, width: PICTURE.width, height, template: {} };
  layout.margin = { ...given.margin, l: Math.max(given.margin.l, PICTURE_EDGE), r: Math.max(given.margin.r, PICTURE_EDGE) };
  const labelled = withRoomForLabels(data, layout);
  const labels = labelled ? placedLabels(data, layout, height - layout.margin.t - layout.margin.b - 40) : [];
  const beside = { xref: "paper", yref: "paper", x: 1, xanchor: "left", yanchor: "middle", showarrow: false };
  layout.annotations = [
    ...(given.annotations ?? []),
    ...labels.map(({ name, colour, up }) => ({ ...beside, y: up, text: `<span style="color:${colour}"><b>—</b></span> ${name}` })),
  ];
  const address = await Plotly.toImage({ data: labelled ?? data, layout }, { format: "svg", width: PICTURE.width, height });
  const code = decodeURIComponent(address.slice(address.indexOf(",") + 1));
  return new DOMParser().parseFromString(code, "image/svg+xml").documentElement;
}

/**
 * @param {string} code an SVG file
 * @returns {Promise<Blob>}
 */
async function asPng(code) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(code)}` });
  await image.decode();
  const sheet = new OffscreenCanvas(PICTURE.width * PICTURE.scale, PICTURE.height * PICTURE.scale);
  sheet.getContext("2d")?.drawImage(image, 0, 0, sheet.width, sheet.height);
  return sheet.convertToBlob();
}

/**
 * @param {WholeFigure} figure
 * @param {string} file its name, which ends in .png or .svg
 */
export async function savePicture({ data, layout, caption, download }, file) {
  // A finding is Markdown, in which a backslash keeps the next sign as it is.
  const finding = download.finding.split(/(?<!\\)\*\*/).map((part) => part.replace(/\\([!-/:-@[-`{-~])/g, "$1"));
  const above = wrapped(["", download.title], 17);
  const below = [...wrapped(caption.split("**"), 13), ...wrapped(finding, 13), ...wrapped([download.settings], 12, "#545C67")];
  const [top, bottom] = [10 + heightOf(above) + 4, PICTURE.height - 10 - heightOf(below)];

  const { width, height } = PICTURE;
  const picture = svgElement("svg", undefined, { width, height, viewBox: `0 0 ${width} ${height}` });
  svgElement("rect", picture, { width, height, fill: "#FFFFFF" });
  svgElement("g", picture, { transform: `translate(0 ${Math.round(top)})` }).append(await plotted(data, layout, Math.round(bottom - top)));
  writeLines(picture, above, 10);
  writeLines(picture, below, bottom);

  const code = new XMLSerializer().serializeToString(picture);
  const href = URL.createObjectURL(file.endsWith(".png") ? await asPng(code) : new Blob([code], { type: "image/svg+xml" }));
  Object.assign(document.createElement("a"), { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
