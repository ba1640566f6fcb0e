// @ts-check
// Lines of latitude and longitude with their values, for a map that has no background.

import { L as untyped } from "../../map/network-map.js";
import { h } from "../../shared/dom.js";
import { typedNumber } from "../../shared/typed-values.js";

const L = /** @type {any} */ (untyped);
const MIN_CELL_PIXELS = 90;

/** Round values between two others. @param {number} from @param {number} to @param {number} pixels */
function gridValues(from, to, pixels) {
  const least = ((to - from) * MIN_CELL_PIXELS) / pixels;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.ceil(from / step);
  const length = Math.floor(to / step) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** @param {any} leaflet @param {string} unit */
export function addGrid(leaflet, unit) {
  const pane = "grid";
  leaflet.createPane(pane);
  const layer = L.layerGroup().addTo(leaflet);

  /** @param {number[][]} ends @param {number} value @param {number[]} iconAnchor */
  function line(ends, value, iconAnchor) {
    const still = { pane, interactive: false };
    const html = h("span", typedNumber(value) + unit);
    const icon = L.divIcon({ html, className: "grid-label", iconSize: null, iconAnchor });
    L.polyline(ends, { ...still, color: "#c3cdc0", weight: 1 }).addTo(layer);
    L.marker(ends[0], { ...still, icon, keyboard: false }).addTo(layer);
  }

  leaflet.on("moveend", () => {
    const [view, size] = [leaflet.getBounds(), leaflet.getSize()];
    const [north, east] = [view.getNorth(), view.getEast()];
    const [south, west] = [view.getSouth(), view.getWest()];
    layer.clearLayers();
    if (!size.x || !size.y) return;
    for (const y of gridValues(south, north, size.y)) line([[y, west], [y, east]], y, [-4, 0]);
    for (const x of gridValues(west, east, size.x)) line([[north, x], [south, x]], x, [-4, -2]);
  });
}
