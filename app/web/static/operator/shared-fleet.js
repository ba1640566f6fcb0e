// @ts-check
// Asks for a shared fleet in an import, and shows one beside the tied fleet.

import { field, input, select, table } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { formatNumber, formatShare } from "../shared/i18n.js";
import { t } from "./texts/sharing.js";

/** @typedef {{vehicles: number, accepted_percent: number, km: number}} Size */

/** The choice of how many vehicles an import makes, under the parameter's name that fits. */
export function fleetFields() {
  const number = { type: "number", value: 1, min: 1, required: true };
  const count = input(t("fleet.count"), { ...number, name: "vehicles_per_line" });
  const options = [
    ["vehicles_per_line", t("fleet.tied")],
    ["fleet", t("fleet.shared")],
  ];
  const onchange = () => count.querySelector("input")?.setAttribute("name", kind.value);
  const kind = select({ onchange }, options, "vehicles_per_line");
  return [field(t("fleet.kind"), kind), count];
}

/**
 * @param {Size[]} tied
 * @param {Size[]} shared
 */
export function sizesSideBySide(tied, shared) {
  const counts = [...new Set([...tied, ...shared].map((size) => size.vehicles))];
  /** @type {(sizes: Size[], show: (size: Size) => string) => (count: number) => string} */
  const cell = (sizes, show) => (count) => {
    const size = sizes.find((each) => each.vehicles === count);
    return size ? show(size) : "–";
  };
  const accepted = (/** @type {Size} */ size) => formatShare(size.accepted_percent / 100);
  const driven = (/** @type {Size} */ size) => `${formatNumber(size.km)} km`;
  const columns = [
    [t("fleet.count"), (/** @type {number} */ count) => count],
    [t("sizes.tiedAccepted"), cell(tied, accepted)],
    [t("sizes.sharedAccepted"), cell(shared, accepted)],
    [t("sizes.tiedKm"), cell(tied, driven)],
    [t("sizes.sharedKm"), cell(shared, driven)],
  ];
  counts.sort((a, b) => a - b);
  return [h("h3", t("sizes.compared")), table(t("sizes.compared"), columns, counts)];
}
