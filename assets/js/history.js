// One entry in the browser's history for each move of the visitor's.
//
// Streamlit adds an entry when the page changes, and another each time that the server writes the
// link, in either order. One press of Back would then do nothing, or give one page the other's link.
const GESTURES = ["pointerdown", "pointerup", "click", "keydown", "input", "drop"]; // "change" comes late, on blur
const WRAPPED = Symbol.for("sdlab history");

/**
 * Whether only the page changes, to the one whose link has just been written.
 * @param {string | URL | null | undefined} address
 */
function completesTheLastMove(address) {
  const { pathname, search } = new URL(address ?? "", location.href);
  return search !== "" && search === location.search && pathname !== location.pathname;
}

export function keepOneEntryPerMove() {
  if (WRAPPED in history) return;
  const push = history.pushState.bind(history);
  let hasMoved = false;
  for (const type of GESTURES) addEventListener(type, () => (hasMoved = true), { capture: true });
  addEventListener("popstate", () => (hasMoved = false));

  /** @type {History["pushState"]} */
  function pushState(state, unused, address) {
    if (hasMoved && !completesTheLastMove(address)) push(state, unused, address);
    else history.replaceState(state, unused, address);
    hasMoved = false;
  }
  Object.assign(history, { pushState, [WRAPPED]: true });
}
