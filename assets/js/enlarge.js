// A figure's type, lines and marks, at the scale of a screen that is larger than it was made for.
const SIZES = ["size", "standoff", "xshift", "yshift"];

/**
 * The presenter view sets --px to what one of the design's pixels takes on this screen.
 * @param {CSSStyleDeclaration} style
 */
export const screenScale = (style) => parseFloat(style.getPropertyValue("--px")) || 1;

/**
 * @param {any} part a layout or a list of traces, which is left as it is
 * @param {number} scale
 * @param {string} [owner] the key under which that part stands
 * @returns {any}
 */
export function enlarged(part, scale, owner = "") {
  if (scale === 1 || part === null || typeof part !== "object" || ArrayBuffer.isView(part)) return part;
  if (Array.isArray(part)) return part.map((item) => enlarged(item, scale));
  const entries = Object.entries(part).map(([key, value]) => {
    const isSize = SIZES.includes(key) || owner === "margin" || (owner === "line" && key === "width");
    return [key, isSize && typeof value === "number" ? value * scale : enlarged(value, scale, key)];
  });
  return Object.fromEntries(entries);
}
