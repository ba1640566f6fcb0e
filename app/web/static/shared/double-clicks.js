// @ts-check
// Many people click everything twice. The first click redraws the page, so the second would add or
// remove one more entry, skip a step, or answer a question that has not been read.

const MEANT_TO_REPEAT = ".stepper, .leaflet-control";
const CONTROLS = "a, button, summary, .checkbox, .segmented, .map";
const DOUBLE_TAP_MS = 500;
const SAME_TAP_MS = 30; // a label passes its click on to its input
const FINGER_PIXELS = 30;

export function ignoreDoubleClicks() {
  let last = { at: -Infinity, x: 0, y: 0 };
  let isFinger = false;

  /**
   * Not every phone counts taps, so they are told by place and time. The time is that of the tap,
   * as a slow phone may get to the second one late.
   * @param {MouseEvent} event
   */
  function isSecondTap({ timeStamp: at, clientX: x, clientY: y }) {
    const isNear = Math.hypot(x - last.x, y - last.y) < FINGER_PIXELS;
    if (isNear && at - last.at < DOUBLE_TAP_MS) return at - last.at > SAME_TAP_MS;
    last = { at, x, y };
    return false;
  }

  /** @param {MouseEvent} event */
  function onClick(event) {
    const { detail: clicks, target, type } = event;
    const isTap = isFinger && clicks > 0 && type === "click";
    if (!(isTap ? isSecondTap(event) : clicks > 1) || !(target instanceof Element)) return;
    if (target.closest(MEANT_TO_REPEAT) || !target.closest(CONTROLS)) return;
    event.preventDefault();
    event.stopPropagation();
  }
  addEventListener("pointerdown", (event) => (isFinger = event.pointerType !== "mouse"), true);
  // The second press would also take the focus from where the first click has put it.
  addEventListener("mousedown", onClick, { capture: true });
  addEventListener("click", onClick, { capture: true });
}
