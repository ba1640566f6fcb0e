// @ts-check
// The buttons that are always in reach: navigation, a call to dispatch, and a breakdown.

import { h, icon } from "../shared/dom.js";
import { dutyAhead } from "./duty.js";
import { t } from "./duty-texts.js";
import { t as driverText } from "./texts.js";

/** @typedef {{ name: string, lat?: number | null, lon?: number | null }} Place */

/** Android asks the driver's own navigation app. @param {Place} place */
function routeLink({ lat, lon }) {
  const point = `${lat},${lon}`;
  if (/Android/.test(navigator.userAgent)) return `geo:${point}?q=${point}`;
  if (/iPhone|iPad|Macintosh/.test(navigator.userAgent)) {
    return `https://maps.apple.com/?daddr=${point}&dirflg=d`;
  }
  return `https://www.google.com/maps/dir/?api=1&destination=${point}&travelmode=driving`;
}

/**
 * The first stop that the bus has not reached, or the depot when none is left.
 * @param {any} schedule
 * @returns {Place | undefined}
 */
function target(schedule) {
  const next = dutyAhead(schedule).find(({ visit }) => visit && visit.state !== "arrived")?.visit;
  return next ? { ...next, name: next.stop_name } : schedule.depot_place;
}

/** @param {{ schedule: any, phone?: string, report: (event: object) => void }} context */
export function dock({ schedule, phone, report }) {
  const place = target(schedule);
  const route = place && typeof place.lat === "number" && {
    href: routeLink(place),
    target: "_blank",
    rel: "noreferrer",
    "aria-label": t("navigateTo", { stop: place.name }),
  };
  const call = phone &&
    { href: `tel:${phone.replace(/[^\d+]/g, "")}`, "aria-label": t("callDispatch") };
  const breakdown = {
    "aria-label": driverText("breakdown"),
    // It stays in its place, so that no other button comes under the finger.
    disabled: schedule.broken_down,
    onclick: () => report({ type: "breakdown" }),
  };
  return h(
    "div.dock",
    { role: "group", "aria-label": t("dock") },
    route ? h("a.button", route, icon("navigation"), t("navigate")) : null,
    call ? h("a.button", call, icon("phone"), t("dispatch")) : null,
    h("button.caution", breakdown, icon("wrench"), t("breakdownShort")),
  );
}
