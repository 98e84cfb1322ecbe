// The keys that a presenter's clicker sends, as steps forward and back.
/** @type {Record<string, number>} */
const CLICKER_STEPS = { PageDown: 1, ArrowRight: 1, ArrowDown: 1, PageUp: -1, ArrowLeft: -1, ArrowUp: -1 };

/**
 * Whether the focused control has a use of its own for that key.
 * @param {KeyboardEvent} event
 */
function controlKeeps({ key, target }) {
  if (!(target instanceof HTMLInputElement) || !key.startsWith("Arrow")) return false;
  // Up and down are the keyboard's only way to choose a prediction.
  if (target.type === "radio") return key === "ArrowUp" || key === "ArrowDown";
  return target.type !== "checkbox";
}

/** @param {string} selector */
function takeFocusFrom(selector) {
  const focused = document.activeElement;
  if (focused instanceof HTMLElement && focused.matches(selector)) focused.blur();
}

/**
 * A control keeps the arrows only for someone who came to it by Tab.
 * @param {AbortSignal} signal
 */
function freeArrowsAfterPointer(signal) {
  let byPointer = false;
  const options = { capture: true, signal };
  addEventListener("pointerdown", () => (byPointer = true), options);
  addEventListener("keydown", ({ key }) => (byPointer &&= key !== "Tab"), options);
  // A label hands the focus to its control only after the click.
  const free = (/** @type {string} */ selector) => () => byPointer && setTimeout(() => takeFocusFrom(selector));
  for (const type of ["pointerup", "click"]) addEventListener(type, free("input:not([type=text])"), options);
  addEventListener("change", free("input"), options);
}

/**
 * @param {(steps: number) => void} step
 * @param {AbortSignal} signal ends the listening
 */
export function listenToClicker(step, signal) {
  /** @param {KeyboardEvent} event */
  function pressed(event) {
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!(event.key in CLICKER_STEPS) || modified || controlKeeps(event)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.repeat) return;
    takeFocusFrom("input");
    step(CLICKER_STEPS[event.key]);
  }
  freeArrowsAfterPointer(signal);
  addEventListener("keydown", pressed, { capture: true, signal });
}
