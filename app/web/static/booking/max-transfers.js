// @ts-check
// Asks how often a passenger is willing to change buses.

import { field, select } from "../shared/controls.js";
import { t } from "./transfer-texts.js";

/** @returns {HTMLElement} */
export function maxTransfersField() {
  const options = [
    ["", t("maxTransfers.any")],
    ["0", t("maxTransfers.none")],
    ...[1, 2].map((count) => [String(count), t("maxTransfers.most", { count })]),
  ];
  return field(t("maxTransfers"), select({ name: "max_transfers" }, options, ""));
}

/**
 * The part of a request that the form's choice gives.
 * @param {Record<string, string>} values
 * @returns {{max_transfers?: number}}
 */
export const wantedTransfers = ({ max_transfers: most }) =>
  most ? { max_transfers: Number(most) } : {};
