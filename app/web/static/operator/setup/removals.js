// @ts-check
// Takes something out of a network together with whatever names it. The preview lists it all.

/**
 * @typedef {import("./network-file.js").NetworkFile} NetworkFile
 * @typedef {import("./network-file.js").Line} Line
 * @typedef {import("./network-file.js").Trip} Trip
 */

/** @template Item @param {Item[]} list @param {(item: Item) => boolean} goes */
export function removeWhere(list, goes) {
  for (let index = list.length - 1; index >= 0; index--) {
    if (goes(list[index])) list.splice(index, 1);
  }
}

/** @template Item @param {Item[]} list @param {Item} gone */
export const removeItem = (list, gone) => removeWhere(list, (item) => item === gone);

/** @param {Trip} trip @param {number} index */
export function removeCall(trip, index) {
  for (const list of [trip.stops, trip.times, trip.arrivals]) list?.splice(index, 1);
  for (const key of /** @type {const} */ (["no_boarding", "no_alighting"])) {
    trip[key] = trip[key].filter((call) => call !== index).map((call) =>
      call - Number(call > index)
    );
  }
}

/** @param {Line} line @param {string} id */
export function removeFromLine(line, id) {
  removeItem(line.stops, id);
  for (const trip of line.trips) {
    while (trip.stops.includes(id)) removeCall(trip, trip.stops.indexOf(id));
  }
  removeWhere(line.trips, (trip) => trip.stops.length < 2);
}

/** @param {import("./network-file.js").Matrix | undefined} matrix @param {string} id */
function removeFromMatrix(matrix, id) {
  const index = matrix?.places.indexOf(id) ?? -1;
  if (!matrix || index < 0) return;
  const tables = [matrix.seconds, matrix.metres ?? []];
  for (const list of [matrix.places, ...tables, ...tables.flat()]) list.splice(index, 1);
}

/** Removes a stop, a depot or a group of stops. @param {NetworkFile} file @param {string} id */
export function removePlace(file, id) {
  for (const list of [file.stops, file.depots, file.stop_groups]) {
    removeWhere(list, (place) => place.id === id);
  }
  for (const line of file.lines) removeFromLine(line, id);
  for (const owner of [file, ...file.lines]) removeFromMatrix(owner.matrix, id);
  for (const group of [...file.stop_groups, ...(file.fares?.zones ?? [])]) {
    removeItem(group.stops, id);
  }
  for (const vehicle of file.vehicles) if (vehicle.depot === id) delete vehicle.depot;
  removeWhere(file.closures, (closure) => closure.stop === id);
  for (const terms of [file.rules, ...file.lines]) {
    // A pair that lost its last destination would forbid the rides among its origins instead.
    const isOnly = (/** @type {string[]} */ places) => places.length === 1 && places[0] === id;
    removeWhere(terms.forbidden_pairs, (pair) => isOnly(pair.origins) || isOnly(pair.destinations));
    const ends = terms.forbidden_pairs.flatMap((pair) => [pair.origins, pair.destinations]);
    for (const places of [terms.boarding_only, terms.alighting_only, ...ends]) {
      removeItem(places, id);
    }
  }
}

/** Its vehicles stay, and saving asks for a line for those left without. @param {NetworkFile} file @param {Line} line */
export function removeLine(file, line) {
  removeItem(file.lines, line);
  removeWhere(file.closures, (closure) => closure.line === line.id);
  for (const vehicle of file.vehicles) {
    if (vehicle.line === line.id) delete vehicle.line;
    if (!Array.isArray(vehicle.lines)) continue;
    removeItem(vehicle.lines, line.id);
    if (!vehicle.lines.length) delete vehicle.lines;
  }
}
