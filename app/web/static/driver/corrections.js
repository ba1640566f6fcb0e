// @ts-check
// What a driver can put right: a report in doubt, the last one, and where a breakdown left riders.

import { now } from "../shared/clock.js";
import { button } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { t } from "../shared/report-texts.js";
import { reportText } from "../shared/reports.js";
import { notice } from "../shared/states.js";

/** @typedef {import("../shared/reports.js").Report} Report */
/**
 * @typedef {object} Cab
 * @property {any} schedule
 * @property {any} clock
 * @property {(event: object) => void} report
 * @property {(report: Report) => void} confirm
 * @property {(report: Report) => void} takeBack
 */

/** The newest held report. An older one is asked about once this is answered. @param {Cab} cab */
export function question({ schedule, clock, confirm, takeBack }) {
  const held = schedule.events?.findLast((/** @type {Report} */ event) => event.status === "held");
  if (!held) return null;
  const mayConfirm = held.type !== "no_show";
  return notice(
    "warn",
    h(
      "div.stack.tight",
      h("strong", t("isThisRight")),
      h("p", `${clock.time(held.at)} · ${reportText(held)}`),
      h("p", t(`reason.${held.reason}`), !mayConfirm && ` ${t("dispatcherDecides")}`),
      h(
        "div.row",
        button("primary", () => takeBack(held), t("mistake")),
        mayConfirm && button("", () => confirm(held), t("itIsRight")),
      ),
    ),
  );
}

/** @param {Cab} cab @param {any} unsent The newest report that the phone has yet to send. */
export function lastReport({ schedule, clock, takeBack }, unsent) {
  const canUndo = (/** @type {Report} */ event) =>
    event.status === "standing" && Date.parse(event.undo_until ?? "") > now();
  const visit = schedule.visits.find((/** @type {any} */ own) => own.id === unsent?.visit);
  const last = unsent
    ? { ...unsent, stop_name: visit?.stop_name }
    : schedule.events?.findLast(canUndo);
  return (
    last &&
    h(
      "section.card.stack.tight",
      h("h2.eyebrow", t("lastReport")),
      h("p", `${clock.time(last.at)} · ${reportText(last)}`),
      button("", () => takeBack(last), t("takeBack")),
    )
  );
}

/** @param {Cab} cab */
export function whereAreRiders({ schedule, report }) {
  const stops = Object.entries(schedule.near ?? {});
  return (
    schedule.broken_down &&
    stops.length > 0 &&
    h(
      "section.card.stack.tight",
      h("h2", t("whereAreRiders")),
      h("p.fine", t("setDownHint")),
      stops.map(([stop, name]) => button("", () => report({ type: "breakdown", stop }), name)),
    )
  );
}
