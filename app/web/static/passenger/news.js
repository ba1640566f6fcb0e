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
  if (booking.attention === "trip_changed") return notice("info", t("news.tripChanged"));
  if (booking.attention || !estimate) return notice("warn", t("news.attention"));
  const isWaiting = status === "accepted";
  const time = clock.time(isWaiting ? estimate.pickup : estimate.arrival);
  const expected = t(`news.${status}`, { time });
  const count = minutesLate(booking);
  if (count) return notice("warn", h("strong", expected), h("p", t("news.late", { count })));
  const isFirm = isWaiting && booking.be_at_stop_firm;
  const firm = isFirm && h("p", transferText("beThereFirm", { time: clock.time(booking.be_at_stop) }));
  return notice("good", h(isWaiting ? "p" : "strong", expected), firm);
}

export function news(clock, booking, journey) {
  const tone = JOURNEY_TONES[journey?.state];
  return [tone && notice(tone, t(`news.${journey.state}`)), rideNews(clock, booking)];
}
