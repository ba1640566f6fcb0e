// Names as many stops as fit without overlap, the important ones first, clear of the lines.

import * as L from "/vendor/leaflet/leaflet-src.esm.js";
import { h } from "../shared/dom.js";

const [HEIGHT, LETTER_WIDTH, GAP] = [16, 6.6, 9];
const MOST_LABELS = 120;

const importance = (stop) =>
  stop.lines.length +
  stop.lines.some((line) => [line.stops[0], line.stops.at(-1)].includes(stop.id));

/** Places beside a point, as offsets of the label's top left corner. */
const placesFor = (width) => [
  [-width / 2, -GAP - HEIGHT],
  [-width / 2, GAP],
  [GAP, -HEIGHT / 2],
  [-GAP - width, -HEIGHT / 2],
  [GAP / 2, GAP / 2],
  [-GAP / 2 - width, -GAP / 2 - HEIGHT],
  [GAP / 2, -GAP / 2 - HEIGHT],
  [-GAP / 2 - width, GAP / 2],
];

const boxAround = (point, radius) =>
  L.bounds(point.subtract([radius, radius]), point.add([radius, radius]));

/** Returns a function that names only the given places, or all stops again if there are none. */
export function drawLabels(leaflet, stops, locate, stretches) {
  const layer = L.layerGroup().addTo(leaflet);
  const ranked = [...stops].sort((a, b) => importance(b) - importance(a));
  let named = ranked;

  function redraw() {
    layer.clearLayers();
    const namesAll = named !== ranked || !leaflet.getContainer().classList.contains("crowded");
    const view = L.bounds([0, 0], leaflet.getSize());
    const visible = named
      .map((stop) => ({ stop, point: leaflet.latLngToContainerPoint(locate(stop)) }))
      .filter(({ stop, point }) => view.contains(point) && (namesAll || importance(stop) > 1))
      .slice(0, MOST_LABELS);
    const taken = visible.map(({ point }) => boxAround(point, 4));
    const isFree = (box) => view.contains(box) && !taken.some((other) => other.overlaps(box));
    const strokes = stretches.map(({ ends }) =>
      ends.map((end) => leaflet.latLngToContainerPoint(end)),
    );
    const coversNoLine = (box) =>
      !strokes.some(([from, to]) => L.LineUtil.clipSegment(from, to, box));
    for (const { stop, point } of visible) {
      const size = L.point(stop.name.length * LETTER_WIDTH, HEIGHT);
      const boxAt = (offset) => L.bounds(point.add(offset), point.add(offset).add(size));
      const free = placesFor(size.x).map(boxAt).filter(isFree);
      const box = free.find(coversNoLine) ?? free[0];
      if (!box) continue;
      taken.push(box);
      layer.addLayer(labelAt(locate(stop), stop.name, size, point.subtract(box.min)));
    }
  }

  leaflet.on("moveend", redraw);
  redraw();
  return (places = []) => {
    named = places.length ? places.filter(locate) : ranked;
    redraw();
  };
}

function labelAt(position, name, iconSize, iconAnchor) {
  const icon = L.divIcon({ html: h("span", name), className: "stop-label", iconSize, iconAnchor });
  return L.marker(position, { icon, interactive: false, keyboard: false });
}
