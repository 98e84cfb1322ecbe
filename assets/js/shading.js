// A smooth heatmap as a small picture that the browser enlarges. Plotly's own smoothing computes
// every pixel on screen, which would halve the frame rate. Its trace stays, unseen, for hovering.
const FINENESS = 3;
/** @type {WeakMap<object, string>} by the trace's z */
const pictures = new WeakMap();

/** @param {Spec} trace */
export const isSmooth = (trace) => trace.type === "heatmap" && trace.zsmooth;

/**
 * @param {Spec} trace
 * @param {Spec} colourAxis
 */
export function shading({ z, xaxis, meta }, { colorscale }) {
  const source = pictures.get(z) ?? paintLevels(z, palette(colorscale), meta?.blanks);
  pictures.set(z, source);
  const place = { xref: `${xaxis} domain`, yref: "y domain", x: 0, y: 1, sizex: 1, sizey: 1 };
  return { ...place, source, sizing: "stretch", layer: "below" };
}

/**
 * @param {number} width
 * @param {number} height
 */
function canvas(width, height) {
  const made = Object.assign(document.createElement("canvas"), { width, height });
  return /** @type {CanvasRenderingContext2D} */ (made.getContext("2d", { willReadFrequently: true }));
}

/**
 * The colour of each level from 0 to 255.
 * @param {[number, string][]} colorscale
 */
function palette(colorscale) {
  const strip = canvas(256, 1);
  strip.fillStyle = strip.createLinearGradient(0.5, 0, 255.5, 0);
  for (const [place, colour] of colorscale) strip.fillStyle.addColorStop(place, colour);
  strip.fillRect(0, 0, 256, 1);
  return new Uint32Array(strip.getImageData(0, 0, 256, 1).data.buffer);
}

/**
 * The picture runs from the first cell's centre to the last one's, as the axes do.
 * @param {Uint8Array[]} z
 * @param {Uint32Array} colours
 * @param {boolean} blanks whether level 0 is a blank cell
 */
function paintLevels(z, colours, blanks = false) {
  const [width, height] = [z[0].length - 1, z.length - 1].map((cells) => cells * FINENESS);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  /** @type {(from: number, to: number, share: number) => number} */
  const mix = (from, to, share) => from + (to - from) * share;
  for (let row = 0; row < height; row++) {
    const y = (height - row - 0.5) / FINENESS;
    const [below, above] = [z[Math.floor(y)], z[Math.floor(y) + 1]];
    for (let column = 0; column < width; column++) {
      const x = (column + 0.5) / FINENESS;
      const i = Math.floor(x);
      if (blanks && !(below[i] && below[i + 1] && above[i] && above[i + 1])) {
        const nearest = z[Math.round(y)][Math.round(x)];
        pixels[row * width + column] = nearest && colours[nearest];
        continue;
      }
      const level = mix(mix(below[i], below[i + 1], x - i), mix(above[i], above[i + 1], x - i), y % 1);
      pixels[row * width + column] = colours[Math.round(level)];
    }
  }
  const context = canvas(width, height);
  context.putImageData(image, 0, 0);
  return context.canvas.toDataURL();
}
