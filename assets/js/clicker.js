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
    if (!event.repeat) step(CLICKER_STEPS[event.key]);
  }
  addEventListener("keydown", pressed, { capture: true, signal });
}
