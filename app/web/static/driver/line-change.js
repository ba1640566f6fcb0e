// @ts-check
// What the driver of a shared bus needs: the line of each run, and who stays on board for it.

import { badge } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { t } from "./line-texts.js";

/** @typedef {{board: string[], alight: string[], line?: string | null}} Visit */
/** @typedef {{lines?: string[], bookings: Record<string, {passengers: number}>}} Schedule */

/**
 * Who gets on, who gets off, or who stays seated from one line to the next.
 * @param {Visit} visit
 * @param {"board" | "alight" | "stay"} kind
 */
export function moving(visit, kind) {
  const stays = (/** @type {string} */ id) => visit.board.includes(id) && visit.alight.includes(id);
  return kind === "stay" ? visit.board.filter(stays) : visit[kind].filter((id) => !stays(id));
}

/**
 * @param {{schedule: Schedule, lineLabels: Record<string, string>}} cab
 * @param {Visit} visit
 */
export const lineMark = ({ schedule: { lines = [] }, lineLabels }, { line }) =>
  lines.length > 1 && line && lineLabels[line] && badge("plain", t("line", { id: lineLabels[line] }));

export const stayingTitle = () => h("h2", icon("check"), " ", t("stay"));
