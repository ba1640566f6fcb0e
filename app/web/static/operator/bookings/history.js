// @ts-check
// Who did what to a booking, and when.

import { partyWithBaggage } from "../../booking/party-fields.js";
import { t as bookingText } from "../../booking/texts.js";
import { path } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { load } from "../../shared/states.js";
import { routeText } from "../attention.js";
import { tokenLabel } from "../token-label.js";
import { t } from "./texts.js";

/**
 * The stops, the time and the party of a request, each as words.
 * @type {(network: any, wish: any) => string[]}
 */
function wishParts(network, wish) {
  const times = ["depart_after", "arrive_by"]
    .filter((kind) => wish[kind])
    .map((kind) => t(`from.${kind}`, { time: network.clock.dayAndTime(wish[kind]) }));
  return [routeText(network, wish), times.join(", "), partyWithBaggage(wish)];
}

/** @type {(network: any, event: any) => string | undefined} */
function particulars(network, { action, details, before }) {
  if (action === "booking.cancelled") return details.reason;
  if (action === "booking.pinned") return network.vehicleName(details.vehicle);
  if (action === "booking.rejected" && details.reason) return bookingText(`reason.${details.reason}`);
  if (!details.origin) return;
  const parts = wishParts(network, details);
  if (action !== "booking.change_requested") return parts.join(" · ");
  const earlier = wishParts(network, { ...details, ...before });
  return parts
    .map((now, index) => now !== earlier[index] && t("insteadOf", { now, before: earlier[index] }))
    .filter(Boolean)
    .join(" · ");
}

/** @param {string} action */
function actionText(action) {
  const text = t(action);
  // A key without a text comes back as its own lower-case words.
  return text === text.toLowerCase() ? t("otherAction") : text;
}

/**
 * Loads when it is unfolded. `refresh` loads it again if it is.
 * @param {any} desk
 * @param {string} id
 */
export function bookingHistory({ api, network }, id) {
  const area = h("div");

  /** @param {any} event */
  function entry(event) {
    const { at, action, actor } = event;
    const who = [t(`by.${actor.role}`), tokenLabel(actor.label)].filter(Boolean).join(": ");
    const more = particulars(network, event);
    return h(
      "li",
      h("p.row.apart", h("strong", actionText(action)), h("time.fine", network.clock.dayAndTime(at))),
      h("p.fine", who, more && ` · ${more}`),
    );
  }

  async function read() {
    const { events } = await api.get(path`/v1/bookings/${id}/history`);
    return h("ol.entries", events.map(entry));
  }
  const refresh = () => void (element.open && load(area, read, { quiet: area.hasChildNodes() }));
  const element = h("details.history", { ontoggle: refresh }, h("summary", t("history")), area);
  return { element, refresh };
}
