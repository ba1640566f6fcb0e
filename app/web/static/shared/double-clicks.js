// @ts-check
// Many people click everything twice. The first click redraws the page, so the second would add or
// remove one more entry, skip a step, or answer a question that has not been read.

const MEANT_TO_REPEAT = ".stepper, .leaflet-control";

export function ignoreDoubleClicks() {
  /** @param {MouseEvent} event */
  function onClick(event) {
    const { detail: clicks, target } = event;
    if (clicks < 2 || !(target instanceof Element) || target.closest(MEANT_TO_REPEAT)) return;
    if (!target.closest("button, summary, .checkbox, .map")) return;
    event.preventDefault();
    event.stopPropagation();
  }
  // The second press would also take the focus from where the first click has put it.
  addEventListener("mousedown", onClick, { capture: true });
  addEventListener("click", onClick, { capture: true });
}
