// The horizontal axis's title, on two lines where a narrow window would cut it.
const LETTER_WIDTH = 0.52; // of the font's size, on average

/** @param {Spec} layout which is changed */
export function wrapLongTitle(layout) {
  const { text = "", font } = layout.xaxis?.title ?? {};
  const room = layout.width - Math.abs(layout.margin.l - layout.margin.r); // it is centred on the panel
  if (!font || text.includes("<") || LETTER_WIDTH * font.size * text.length <= room) return;
  const middle = text.length / 2;
  const spaces = [...text.matchAll(/ /g)].map(({ index }) => index);
  const [at] = spaces.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle));
  if (at === undefined) return;
  layout.xaxis.title.text = `${text.slice(0, at)}<br>${text.slice(at + 1)}`;
  layout.margin.b += 1.3 * font.size;
}
