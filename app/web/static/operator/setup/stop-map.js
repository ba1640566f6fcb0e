// @ts-check
// A map on which a click places a stop, and dragging moves one.

import { drawLabels } from "../../map/labels.js";
import { createLeaflet, L as untyped } from "../../map/network-map.js";
import { h } from "../../shared/dom.js";
import { addGrid } from "./map-grid.js";
import { nameOf } from "./network-file.js";

/** @typedef {import("./network-file.js").Named} Named */

const L = /** @type {any} */ (untyped);
const MIDDLE_OF_GERMANY = [51.16, 10.45];
const VILLAGE_ZOOM = 12;

/** @param {number} value */
const rounded = (value) => Number(value.toFixed(6));

/** Whether stops have `x` and `y` instead of degrees. @param {{ stops: Named[] }} file */
export const isOnPlane = ({ stops }) =>
  stops.some(({ x }) => Number.isFinite(x)) && !stops.some(({ lat }) => Number.isFinite(lat));

/**
 * @param {import("./network-file.js").NetworkFile} file
 * @param {object} listeners
 * @param {(position: object) => void} listeners.onPlace
 * @param {(stop: Named) => void} listeners.onStop It was clicked or moved.
 */
export function createStopMap(file, { onPlace, onStop }) {
  const [north, east] = isOnPlane(file) ? ["y", "x"] : ["lat", "lon"];
  const element = h("div.map.setup-map");
  const leaflet = createLeaflet(element, north === "lat");
  const layer = L.layerGroup();
  const isPlaced = (/** @type {Named} */ stop) => Number.isFinite(stop[north] + stop[east]);
  const locate = (/** @type {Named} */ stop) => [stop[north], stop[east]];
  /** @param {any} point */
  function positionOf(point) {
    const { lat, lng } = north === "lat" ? point.wrap() : point;
    return { [north]: rounded(lat), [east]: rounded(lng) };
  }

  leaflet.setView(MIDDLE_OF_GERMANY, VILLAGE_ZOOM);
  addGrid(leaflet, north === "lat" ? "°" : "");
  /** @type {{ ends: number[][] }[]} */
  const stretches = [];
  /** @type {(stops: any) => void} */
  const label = drawLabels(leaflet, [], locate, stretches);

  /** @param {Named | undefined} chosen */
  function draw(chosen) {
    layer.clearLayers();
    stretches.length = 0;
    const placed = new Map(file.stops.filter(isPlaced).map((stop) => [stop.id, stop]));
    for (const { stops, circular } of file.lines) {
      const course = [...stops, ...(circular ? stops.slice(0, 1) : [])].flatMap((id) =>
        placed.get(id) ?? []
      );
      course.slice(1).forEach((to, hop) => stretches.push({ ends: [course[hop], to].map(locate) }));
      L.polyline(course.map(locate), { color: "#0b7a66", interactive: false }).addTo(layer);
    }
    for (const stop of placed.values()) {
      const className = stop === chosen ? "stop-pin chosen" : "stop-pin";
      // The keyboard has the list beside the map.
      const options = {
        icon: L.divIcon({ className, iconSize: [18, 18] }),
        draggable: true,
        keyboard: false,
      };
      const pin = L.marker(locate(stop), options).addTo(layer);
      pin.bindTooltip(h("span", nameOf(stop)), { direction: "top", offset: [0, -8] });
      pin.on("click", () => onStop(stop));
      pin.on("dragend", () => onStop(Object.assign(stop, positionOf(pin.getLatLng()))));
    }
    const chosenFirst = new Set([chosen ?? [], ...placed.values()].flat().filter(isPlaced));
    label([...chosenFirst].map((stop) => ({ ...stop, name: nameOf(stop) })));
  }

  function frame() {
    const positions = file.stops.filter(isPlaced).map(locate);
    if (positions.length) {
      leaflet.fitBounds(positions, { padding: [30, 30], maxZoom: 14, animate: false });
    }
  }

  /** @param {Named} stop */
  function reveal(stop) {
    if (isPlaced(stop) && !leaflet.getBounds().contains(locate(stop))) {
      leaflet.panTo(locate(stop), { animate: false });
    }
  }

  leaflet.doubleClickZoom.disable(); // each click places a stop
  layer.addTo(leaflet);
  leaflet.on("click", (/** @type {any} */ { latlng }) => onPlace(positionOf(latlng)));
  let isFramed = false;
  const resizes = new ResizeObserver(() => {
    if (!element.clientWidth) return;
    leaflet.invalidateSize({ animate: false });
    if (!isFramed) frame();
    isFramed = true;
  });
  resizes.observe(element);

  function remove() {
    resizes.disconnect();
    leaflet.remove();
  }
  return { element, draw, reveal, remove, centre: () => positionOf(leaflet.getCenter()) };
}
