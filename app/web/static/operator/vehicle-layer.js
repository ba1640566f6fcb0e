// The vehicles on the map: where they reported to be, or else where their schedule puts them.

import { L } from "../map/network-map.js";
import { MINUTE, now } from "../shared/clock.js";
import { h } from "../shared/dom.js";
import { stopsBetween } from "../shared/network.js";
import { vehicleLabel } from "../shared/texts.js";
import { t } from "./texts.js";
import { presentLine } from "./vehicle-lines.js";
import { isInTrouble } from "./vehicle-state.js";

const POSITION_IS_FRESH = 2 * MINUTE;
const SIDE_BY_SIDE = 24;
const SHORT_LABEL = 2;

/** The point at `share` of the way along `points`. */
function along(leaflet, points, share) {
  const lengths = points.slice(1).map((point, index) => leaflet.distance(points[index], point));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [index, length] of lengths.entries()) {
    if (left < length) {
      const [from, to, part] = [points[index], points[index + 1], left / length];
      return L.latLng(from.lat + (to.lat - from.lat) * part, from.lng + (to.lng - from.lng) * part);
    }
    left -= length;
  }
  return points.at(-1);
}

function positionOf(map, line, vehicle) {
  const { position, next_visit: next } = vehicle;
  const isFresh = position && now() - Date.parse(position.at) < POSITION_IS_FRESH;
  if (isFresh && map.locate(position)) return map.locate(position);
  const last = vehicle.last_stop;
  if (vehicle.state !== "driving" || !next) return map.locateStop(last); // none at the depot
  if (!last) return map.locateStop(next.stop);
  const [setOff, arrive] = [Date.parse(next.set_off), Date.parse(next.arrive)];
  const share = Math.min(1, Math.max(0, (now() - setOff) / (arrive - setOff) || 0));
  return along(
    map.leaflet,
    stopsBetween(line, last, next.stop).map(map.locateStop).filter(Boolean),
    share,
  );
}

const markerLabel = ({ id, name }) => (name || id).replace(/^Bus (?=\d+$)/, "");
const isShort = (vehicle) => markerLabel(vehicle).length <= SHORT_LABEL;

function vehicleIcon(vehicle, line, [right, down]) {
  const classes = [vehicle.state === "idle" && "idle", isInTrouble(vehicle) && "troubled"].filter(
    Boolean,
  );
  const attributes = {
    class: classes.join(" "),
    style: { "--line": line.colour },
    title: `${vehicleLabel(vehicle)}: ${t(`state.${vehicle.state}`)}`,
  };
  const html = h("span", attributes, markerLabel(vehicle));
  return L.divIcon({
    html,
    className: "vehicle-marker",
    iconSize: [28, 28],
    iconAnchor: [14 - right * SIDE_BY_SIDE, 14 - down * SIDE_BY_SIDE],
  });
}

/** Returns show(vehicles), to be called as time passes. Without a map it does nothing. */
export function vehicleLayer(map, network, onVehicle) {
  if (!map) return () => {};
  const markers = new Map();

  function place(vehicle, line, position, offset) {
    if (!markers.has(vehicle.id)) {
      markers.set(vehicle.id, {
        marker: L.marker(position, { keyboard: false }).on("click", () => onVehicle(vehicle.id)),
      });
    }
    const entry = markers.get(vehicle.id);
    const look = [vehicle.state, isInTrouble(vehicle), offset, line.colour, vehicle.name].join();
    if (entry.look !== look) entry.marker.setIcon(vehicleIcon(vehicle, line, offset));
    entry.look = look;
    entry.marker
      .setLatLng(position)
      .setZIndexOffset((vehicle.state === "idle" ? 500 : 1000) + (isShort(vehicle) ? 1000 : 0))
      .addTo(map.leaflet);
  }

  return (vehicles) => {
    const standing = new Map();
    const fitInRow = vehicles.every(isShort);
    for (const vehicle of vehicles) {
      const line = presentLine(network, vehicle);
      const position = line && vehicle.state !== "off_duty" && positionOf(map, line, vehicle);
      if (!position) {
        markers.get(vehicle.id)?.marker.remove();
        continue;
      }
      const others = standing.get(String(position)) ?? 0;
      standing.set(String(position), others + 1);
      place(vehicle, line, position, fitInRow ? [others, 0] : [0, others]);
    }
  };
}
