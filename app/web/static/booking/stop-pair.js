// @ts-check
// Asks from where to where.

import { ApiError } from "../shared/api.js";
import { h, icon } from "../shared/dom.js";
import { stopPicker } from "../shared/stop-picker.js";
import { placeSearch } from "./journeys.js";
import { t } from "./texts.js";

/**
 * @param {any} network
 * @param {() => void} onChange
 */
export function stopPair(network, onChange) {
  const search = placeSearch(network);
  /** @type {any[]} */
  const [origin, destination] = ["from", "to"].map((end) => stopPicker(t(end), search, onChange));

  function swap() {
    const [first, second] = [origin.stop(), destination.stop()];
    origin.choose(second);
    destination.choose(first);
  }

  function read() {
    if (origin.stop().id === destination.stop().id) throw new ApiError(422, t("invalid.sameStop"));
    return { origin: origin.stop().id, destination: destination.stop().id };
  }

  const swapping = { type: "button", "aria-label": t("swap"), onclick: swap };
  const element = h(
    "div.stop-pair",
    origin.element,
    destination.element,
    h("button.quiet.swap", swapping, icon("arrow-down-up")),
  );
  return { element, origin, destination, read };
}
