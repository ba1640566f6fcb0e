// @ts-check
// What an offer gains when a way back or a weekly series is asked for, and booking them together.

import { priceSummary } from "../money/price.js";
import { ApiError } from "../shared/api.js";
import { formatDate } from "../shared/dates.js";
import { fill, h, icon } from "../shared/dom.js";
import { locale } from "../shared/i18n.js";
import { load, notice } from "../shared/states.js";
import { beAtStopHeading } from "./be-at-stop.js";
import { itinerary, promiseFacts } from "./itinerary.js";
import { onlyOnce } from "./journeys.js";
import { rejection } from "./offers.js";
import { t } from "./order-offer-texts.js";
import { segmentsOf } from "./segments.js";

/** @typedef {ReturnType<typeof import("./order-fields.js").orderIn>} Order */

const timesOf = (/** @type {any} */ { depart_after, arrive_by }) => ({ depart_after, arrive_by });

/** @param {Order} order */
function seriesNote({ dates, back }) {
  const weekdays = new Set(dates.map((date) => formatDate(date, { weekday: "long" })));
  const series = {
    weekdays: new Intl.ListFormat(locale).format(weekdays),
    until: formatDate(dates[dates.length - 1], { day: "numeric", month: "long" }),
    count: dates.length * (back ? 2 : 1),
  };
  return notice("info", h("strong", t("series", series)), h("p", t("series.eachDay")));
}

/**
 * `element` belongs into the offer's card. `book` gives the order, or the refusal of all of it.
 * @param {any} network
 * @param {any} wanted The way there.
 * @param {Order} order
 */
export function orderOffer(network, wanted, order) {
  const { api, clock } = network;
  const area = h("div.stack");
  /** @type {any} */
  let back;

  /** @param {any} offer */
  function backCard(offer) {
    back = offer;
    return [
      beAtStopHeading(clock, offer, network.stopName(wanted.destination)),
      itinerary(clock, segmentsOf(network, offer)),
      promiseFacts(clock, offer),
      priceSummary(offer),
    ];
  }

  async function findBack() {
    const { depart_after: _after, arrive_by: _by, origin, destination, ...party } = wanted;
    const reverse = { ...party, origin: destination, destination: origin, ...order.back };
    const { offers, ...refusal } = await api.post("/offers", reverse);
    if (offers.length) return backCard(offers[0]);
    return rejection(network, refusal, (/** @type {any} */ offer) => fill(area, backCard(offer)));
  }

  /** @param {any} offer @param {{ key: string, contact?: object }} options */
  async function book(offer, { key, contact }) {
    if (offer.key) throw new ApiError(422, t("notWithTrains"));
    if (order.back && !back) throw new ApiError(422, t("chooseBack"));
    const more = { return: back && timesOf(back), weekly: order.weekly, contact };
    const placed = await api.post("/orders", { ...wanted, ...timesOf(offer), ...more }, onlyOnce(key));
    /** @type {any[]} */
    const rides = placed.bookings;
    const isRefused = rides.every((ride) => ride.status === "rejected");
    // The free times of a way back are no alternatives for the way there.
    const cause = rides.find((ride) => ride.reason !== "other_half_rejected") ?? rides[0];
    return isRefused ? { ...cause, alternatives: rides[0].alternatives } : placed;
  }

  if (order.back) load(area, findBack);
  const element = [
    order.back && h("div.stack.way-back", h("h2", icon("repeat"), " ", t("wayBack")), area),
    order.weekly && seriesNote(order),
  ];
  return { element, book, label: t(order.weekly ? "bookAll" : "bookBoth") };
}
