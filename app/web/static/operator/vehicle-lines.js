// @ts-check
// Shows which lines a vehicle may serve.

import { h } from "../shared/dom.js";
import { lineBadge } from "../shared/network.js";
import { t } from "./texts/sharing.js";

/** @typedef {{id: string, name: string, label: string, colour: string}} Line */
/** @typedef {{lines: Map<string, Line>}} Network */
/** @typedef {{line: string, lines?: string[], on_line?: string | null}} Vehicle */

const SHARED_COLOUR = "#27364b";

/** @param {Vehicle} vehicle */
export const isShared = (vehicle) => (vehicle.lines?.length ?? 0) > 1;

/** @type {(network: Network, vehicle: Vehicle) => boolean} */
export const servesAll = (network, vehicle) =>
  isShared(vehicle) && vehicle.lines?.length === network.lines.size;

/**
 * The vehicle's line, or its lines, in words.
 * @param {Network} network
 * @param {Vehicle} vehicle
 */
export function linesText(network, vehicle) {
  if (!vehicle.lines || !isShared(vehicle)) return network.lines.get(vehicle.line)?.name;
  if (servesAll(network, vehicle)) return t("allLines");
  const labels = vehicle.lines.map((id) => network.lines.get(id)?.label ?? id);
  return t("someLines", { lines: labels.join(", ") });
}

/**
 * One badge for all of a vehicle's lines.
 * @param {Network} network
 * @param {Vehicle} vehicle
 */
export function linesBadge(network, vehicle) {
  if (!vehicle.lines || !isShared(vehicle)) return lineBadge(network.lines.get(vehicle.line));
  const count = vehicle.lines.length;
  const label = servesAll(network, vehicle) ? t("all") : t("lineCount", { count });
  const look = { style: { "--line": SHARED_COLOUR }, title: linesText(network, vehicle) };
  return h("span.line", look, label);
}

/**
 * The line that a vehicle is on just now. A shared one between two runs is on none.
 * @param {Network} network
 * @param {Vehicle} vehicle
 */
export function presentLine(network, vehicle) {
  if (!isShared(vehicle)) return network.lines.get(vehicle.line);
  return network.lines.get(vehicle.on_line ?? "") ?? { colour: SHARED_COLOUR, stops: [] };
}
