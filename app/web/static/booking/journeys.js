// The calls that find and book: a plain ride, or a journey with scheduled trains and buses.

import { path } from "../shared/api.js";
import { randomId } from "../shared/dom.js";
import { createStopSearch } from "../shared/stop-search.js";

const SECRET = randomId();
export const TIMETABLE = "timetable:";
const SHORTEST_QUERY = 2;
const TRUSTED_LETTERS = 3;
const MAX_ALIKE = 200;

const isScheduled = (id) => id.startsWith(TIMETABLE);

// Without an answer, the network's own stops can still be chosen.
const findStations = ({ api }, query) => api.get("/timetable/stops", query).catch(() => []);

/** The service forgives no slip, so the page chooses among the names that begin alike. */
async function guessStations(network, q) {
  if (q.length <= TRUSTED_LETTERS) return [];
  const alike = await findStations(network, { q: q.slice(0, TRUSTED_LETTERS), limit: MAX_ALIKE });
  return createStopSearch(alike)(q);
}

/** The network's own stops first, then the timetable's, then guesses. */
export function placeSearch(network) {
  const ownStops = createStopSearch(network.stops.values());
  return async (text) => {
    const q = text.trim();
    if (!network.timetable || q.length < SHORTEST_QUERY) return ownStops(text);
    const own = ownStops(text, { guess: false });
    let stations = await findStations(network, { q });
    if (!stations.length && !ownStops(text).length) stations = await guessStations(network, q);
    const others = stations.filter((station) => !own.some((stop) => stop.name === station.name));
    return [
      ...own,
      ...others.map((place) => ({
        ...place,
        id: isScheduled(place.id) ? place.id : TIMETABLE + place.id,
      })),
      ...(own.length ? [] : ownStops(text)),
    ];
  };
}

export async function findOffers({ api, timetable }, wanted) {
  if (![wanted.origin, wanted.destination].some(isScheduled)) {
    const answer = await api.post("/offers", wanted);
    if (answer.reason !== "no_connection" || !timetable) return answer;
  }
  return api.post("/journey-offers", wanted);
}

/** With a secret, a second try is known even after the phone has changed its address. */
export const onlyOnce = (key) => ({
  headers: { "Idempotency-Key": key, "Idempotency-Secret": SECRET },
});

/** Gives the booking, or a journey's first one. A repeat with the same `key` books nothing twice. */
export async function bookOffer({ api }, wanted, offer, { key, contact }) {
  const options = onlyOnce(key);
  if (offer.key) {
    const { bookings, token } = await api.post(
      "/journey-bookings",
      { ...wanted, offer: offer.key, contact },
      options,
    );
    return { ...bookings[0], token, alternatives: [] };
  }
  const { depart_after, arrive_by } = offer;
  return api.post("/bookings", { ...wanted, depart_after, arrive_by, contact }, options);
}

/** null for a plain ride. */
export const readJourney = (network, api, booking) =>
  network.timetable && booking.legs.length > 0
    ? api.find(path`/v1/bookings/${booking.id}/journey`)
    : null;
