// @ts-check
// A driver's report in words, and the calls that settle it.

import { path } from "./api.js";
import { addMessages } from "./explain.js";
import { reportMessages, t } from "./report-texts.js";
import { t as shared } from "./texts.js";

addMessages(reportMessages);

/**
 * @typedef {object} Report
 * @property {string} id
 * @property {string} vehicle
 * @property {string} date
 * @property {string} type
 * @property {string} at
 * @property {string} status
 * @property {string?} [stop_name]
 * @property {number?} [seconds]
 * @property {string?} [reason]
 * @property {boolean} [open]
 * @property {boolean} [failed]
 * @property {string} [undo_until]
 */

/** @param {{type: string, stop_name?: string?, seconds?: number?}} report */
export function reportText({ type, stop_name: stop, seconds }) {
  const about = type === "delay"
    ? shared("minutes", { count: Math.round((seconds ?? 0) / 60) })
    : stop;
  return [t(`type.${type}`), about].filter(Boolean).join(": ");
}

/** @param {Report} report */
const urlOf = ({ vehicle, id }) => path`/vehicles/${vehicle}/events/${id}`;

/** @param {any} api @param {Report} report */
export const confirmReport = (api, report) =>
  api.post(`${urlOf(report)}/confirm`, undefined, { query: { date: report.date } });

/** @param {any} api @param {Report} report */
export const takeBackReport = (api, report) => api.delete(urlOf(report), { date: report.date });
