// The map of a network. It needs no tiles, and draws plain x and y as well as degrees.

import * as L from "/vendor/leaflet/leaflet-src.esm.js";
import { createApi } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { empty } from "../shared/states.js";
import { t } from "../shared/texts.js";
import { drawLabels } from "./labels.js";
import { drawLines, stretchesOf } from "./lines.js";

export { L };

const INK = "#14231f";
const CROWDED_PIXELS = 18;
const MARGIN = [48, 36];

const inDegrees = (place) => (Number.isFinite(place?.lat) ? L.latLng(place.lat, place.lon) : null);
const inKm = (place) => (Number.isFinite(place?.x_km) ? L.latLng(place.y_km, place.x_km) : null);

export const stopDot = (position, options) =>
  L.circleMarker(position, {
    color: INK,
    weight: 2,
    fillColor: "#fff",
    fillOpacity: 1,
    ...options,
  });

/** `element` must be in the document. Gives null if the network has no coordinates. */
export function createMap(element, network, { onStop } = {}) {
  const stops = [...network.stops.values()];
  const isGeographic = stops.some(inDegrees);
  const locate = isGeographic ? inDegrees : inKm;
  const placed = stops.filter(locate);
  if (!placed.length) {
    element.append(empty(t("map.none"), "map"));
    return null;
  }
  const leaflet = createLeaflet(element, isGeographic);
  const locateStop = (id) => locate(network.stops.get(id));
  let [framed, isMovedByHand] = [null, false];

  /** Brings the positions into view; without any, the whole network. */
  function frame(positions = []) {
    [framed, isMovedByHand] = [positions.length ? positions : placed.map(locate), false];
    const bounds = L.latLngBounds(framed);
    leaflet.fitBounds(bounds, { padding: MARGIN, maxZoom: isGeographic ? 14 : 8, animate: false });
  }

  // Finger-sized targets overlap, so a tap means the nearest stop and not the topmost.
  function onTap({ latlng }) {
    const distance = (stop) => leaflet.distance(latlng, locate(stop));
    onStop?.(placed.reduce((best, stop) => (distance(stop) < distance(best) ? stop : best)));
  }

  frame();
  const stretches = stretchesOf(network.lines.values(), locateStop);
  drawLines(leaflet, stretches);
  for (const stop of placed) drawStop(leaflet, stop, locate(stop), onTap);
  markCrowding(leaflet, stretches);
  const label = drawLabels(leaflet, placed, locate, stretches);

  for (const gesture of ["pointerdown", "wheel", "keydown"]) {
    element.addEventListener(gesture, () => (isMovedByHand = true), { passive: true });
  }
  const resizes = new ResizeObserver(() => {
    leaflet.invalidateSize({ animate: false });
    if (!isMovedByHand && element.clientWidth) frame(framed);
  });
  resizes.observe(element);

  function remove() {
    resizes.disconnect();
    leaflet.remove();
  }
  return { leaflet, locate, locateStop, frame, label, remove };
}

export function createLeaflet(element, isGeographic) {
  element.role = "group";
  element.ariaLabel = t("map");
  const leaflet = L.map(element, {
    ...(!isGeographic && { crs: L.CRS.Simple, minZoom: -8 }),
    maxZoom: 18,
    zoomSnap: 0.1,
    zoomAnimation: false,
    zoomControl: false,
    attributionControl: false,
  });
  const titles = { zoomInTitle: t("map.zoomIn"), zoomOutTitle: t("map.zoomOut") };
  L.control.zoom({ position: "bottomright", ...titles }).addTo(leaflet);
  L.control.scale({ imperial: false }).addTo(leaflet).getContainer().hidden = !isGeographic;
  if (isGeographic) addTiles(leaflet);
  return leaflet;
}

async function addTiles(leaflet) {
  let isRemoved = false;
  leaflet.on("unload", () => (isRemoved = true));
  const settings = await createApi()
    .get("/map-settings.json")
    .catch(() => ({}));
  if (!settings.tile_url || isRemoved) return;
  // Leaflet takes the attribution as markup.
  const attribution = h("span", settings.attribution).outerHTML;
  const credit = L.control.attribution({ prefix: false }).addTo(leaflet).getContainer();
  credit.parentElement.append(credit);
  L.tileLayer(settings.tile_url, { attribution }).addTo(leaflet);
}

/** Where stops are so close that their dots would hide the lines, only junctions keep theirs. */
function markCrowding(leaflet, stretches) {
  function mark() {
    const pixels = stretches.map(({ ends: [from, to] }) =>
      leaflet.project(from).distanceTo(leaflet.project(to)),
    );
    const median = pixels.sort((a, b) => a - b)[pixels.length >> 1];
    leaflet.getContainer().classList.toggle("crowded", median < CROWDED_PIXELS);
  }
  leaflet.on("zoomend", mark);
  mark();
}

function drawStop(leaflet, stop, position, onTap) {
  const isJunction = stop.lines.length > 1;
  const radius = isJunction ? 6.5 : 4;
  const dot = stopDot(position, {
    radius,
    className: isJunction ? "stop-dot" : "stop-dot minor",
  }).addTo(leaflet);
  const fingerSized = { radius: 16, stroke: false, fillOpacity: 0 };
  // An element, because Leaflet takes a string as markup.
  dot.bindTooltip(h("span", stop.name)).on("click", onTap);
  const target = L.circleMarker(position, fingerSized);
  target.on("click", onTap).addTo(leaflet);
  target.bringToBack();
  dot.getElement().dataset.stop = stop.id;
}
