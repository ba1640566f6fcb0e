// @ts-check
// The requests that find, check and book what a caller wants.

import { bookOffer, findOffers } from "../../booking/journeys.js";
import { ApiError } from "../../shared/api.js";
import { addDays, daysBetween } from "../../shared/dates.js";
import { t } from "./texts.js";

/**
 * @typedef {import("./call-form.js").Call} Call
 * @typedef {object} Way The way there or the way back, on the first day.
 * @property {any} wanted
 * @property {any} offer The chosen one, if there is any.
 * @property {any[]} choices
 * @property {any} refusal Why the wanted time is not possible.
 */

const TIMES = ["depart_after", "arrive_by"];

/** @param {Way} way */
function timesOf({ wanted, offer }) {
  const source = offer && !offer.key ? offer : wanted;
  return Object.fromEntries(TIMES.map((kind) => [kind, source[kind] ?? undefined]));
}

/** @type {(network: any, call: Call) => Promise<Way[]>} */
export async function findWays(network, { ride, back, weekly }) {
  const { origin, destination, depart_after: _after, arrive_by: _by, ...wishes } = ride;
  const home = { ...wishes, origin: destination, destination: origin, ...back };

  /** @param {any} wanted */
  async function find(wanted) {
    const { offers = [], alternatives = [], ...refusal } = await findOffers(network, wanted);
    return { wanted, refusal, offer: offers[0], choices: [...offers, ...alternatives] };
  }
  const ways = await Promise.all((back ? [ride, home] : [ride]).map(find));
  const isJourney = ways.some(({ choices }) => choices.some((offer) => offer.key));
  if (isJourney && (back || weekly)) throw new ApiError(422, t("journeyAlone"));
  return ways;
}

/**
 * The rides that this passenger already has at about the times of the new ones, on any of the days.
 * @type {(network: any, call: Call, ways: Way[], contact: any) => Promise<any[]>}
 */
export async function findDoubles({ api, stops }, { dates }, ways, contact) {
  /** @type {(moment: string, days: number) => string} */
  function later(moment, days) {
    // The service writes its times in the network's zone, so the digits are local either way.
    return addDays(moment.slice(0, 10), days) + moment.slice(10, 19);
  }

  /** @type {(way: Way, days: number) => object[]} */
  function planned(way, days) {
    const { wanted, offer } = way;
    const journeyRides = offer?.key && offer.legs.filter((/** @type {any} */ leg) => leg.kind === "ride");
    if (journeyRides) {
      return journeyRides.map((/** @type {any} */ { origin, destination, depart }) => ({
        origin: origin.id,
        destination: destination.id,
        depart_after: depart,
      }));
    }
    const times = Object.entries(timesOf(way)).map(([kind, at]) => [kind, at && later(at, days)]);
    return [{ ...wanted, ...Object.fromEntries(times) }];
  }
  const bookings = dates
    .flatMap((date) => ways.flatMap((way) => planned(way, daysBetween(dates[0], date))))
    .filter((/** @type {any} */ ride) => stops.has(ride.origin) && stops.has(ride.destination))
    .map((ride) => ({ ...ride, contact }));
  if (!contact || !bookings.length) return [];
  return (await api.post("/doubles", { bookings })).bookings;
}

/**
 * Gives the new bookings, and `order` if they form one. A repeat with the same `key` books
 * nothing twice.
 * @param {any} network
 * @param {Call} call
 * @param {Way[]} ways
 * @param {{ key: string, contact: any }} details
 * @returns {Promise<{ bookings: any[], order?: string }>}
 */
export async function book(network, { weekly }, [there, back], { key, contact }) {
  if (!back && !weekly) {
    return { bookings: [await bookOffer(network, there.wanted, there.offer, { key, contact })] };
  }
  const body = { ...there.wanted, ...timesOf(there), return: back && timesOf(back), weekly, contact };
  const { id, bookings } = await network.api.post("/orders", body, {
    headers: { "Idempotency-Key": key },
  });
  return { bookings, order: id };
}
