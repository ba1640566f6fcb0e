// The one thing that a passenger most wants to know about a ride just now.

import { minutesLate } from "../booking/itinerary.js";
import { t as transferText } from "../booking/transfer-texts.js";
import { h } from "../shared/dom.js";
import { notice } from "../shared/states.js";
import { t } from "./texts.js";

const JOURNEY_TONES = { rerouted: "warn", broken: "bad" };

function rideNews(clock, booking) {
  const { status, estimate, cancellation } = booking;
  if (status === "cancelled") {
    const { by = "passenger", reason } = cancellation ?? {};
    return notice("info", h("p", t(`news.cancelled.${by}`)), reason && h("p", reason));
  }
  if (!["accepted", "on_board"].includes(status)) return notice("info", t(`news.${status}`));
  if (booking.attention || !estimate) return notice("warn", t("news.attention"));
  const isWaiting = status === "accepted";
  const time = clock.time(isWaiting ? estimate.pickup : estimate.arrival);
  const expected = h("strong", t(`news.${status}`, { time }));
  const count = minutesLate(booking);
  if (count) return notice("warn", expected, h("p", t("news.late", { count })));
  const call = { time: clock.time(booking.be_at_stop) };
  const beThere = booking.be_at_stop_firm ? transferText("beThereFirm", call) : t("beThere", call);
  return notice("good", expected, isWaiting && h("p", beThere));
}

export function news(clock, booking, journey) {
  const tone = JOURNEY_TONES[journey?.state];
  return [tone && notice(tone, t(`news.${journey.state}`)), rideNews(clock, booking)];
}
