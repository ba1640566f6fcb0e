// @ts-check
// A tap redraws the page, so the second half of a double tap would hit another button.

const DOUBLE_TAP_MS = 500;
const FINGER_PIXELS = 30;

/** @param {HTMLElement} element */
export function ignoreDoubleTaps(element) {
  let last = { at: -Infinity, x: 0, y: 0 };

  /** @param {MouseEvent} event */
  function onClick(event) {
    // A label passes its click on to its input, and a key has no place.
    const isOnLabel = event.target instanceof Element && event.target.matches("label");
    if (isOnLabel || !event.detail) return;
    const tap = { at: performance.now(), x: event.clientX, y: event.clientY };
    const isNear = Math.hypot(tap.x - last.x, tap.y - last.y) < FINGER_PIXELS;
    if (isNear && tap.at - last.at < DOUBLE_TAP_MS) {
      event.preventDefault();
      event.stopPropagation();
    } else last = tap;
  }
  element.addEventListener("click", onClick, { capture: true });
}
