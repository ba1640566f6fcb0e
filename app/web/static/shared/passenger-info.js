// @ts-check
// How a network can reach its passengers, and where its legal pages are.

/**
 * @typedef {object} PassengerInfo
 * @property {string[]} channels
 * @property {boolean} links_in_messages
 * @property {boolean} confirmed_booking
 * @property {string} imprint_url
 * @property {string} privacy_url
 * @property {string} terms_url
 */

/** @type {WeakMap<object, Promise<PassengerInfo>>} */
const asked = new WeakMap();

/**
 * Asks the service once for each loaded network, and again after a failure.
 * @param {any} network
 * @returns {Promise<PassengerInfo>}
 */
export function passengerInfo(network) {
  const info = asked.get(network) ?? network.api.get("/passenger-info");
  asked.set(network, info);
  info.catch(() => asked.delete(network));
  return info;
}
