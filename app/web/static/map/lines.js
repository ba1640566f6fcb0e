// Draws the lines. Where several share a stretch they run side by side, as on a transit map.

import * as L from "/vendor/leaflet/leaflet-src.esm.js";

const WIDTH = 4;

/** Each pair of neighbouring stops, from west to east, with the lines that join them. */
export function stretchesOf(lines, locateStop) {
  const stretches = new Map();
  for (const line of lines) {
    const stops = (line.circular ? [...line.stops, line.stops[0]] : line.stops).filter(locateStop);
    stops.slice(1).forEach((stop, index) => {
      const ends = [stops[index], stop]
        .sort()
        .sort((a, b) => locateStop(a).lng - locateStop(b).lng);
      const key = JSON.stringify(ends);
      if (!stretches.has(key)) stretches.set(key, { ends: ends.map(locateStop), lines: new Set() });
      stretches.get(key).lines.add(line);
    });
  }
  return [...stretches.values()];
}

function shifted(leaflet, ends, pixels) {
  const [from, to] = ends.map((end) => leaflet.project(end));
  const length = from.distanceTo(to) || 1;
  const sideways = L.point(from.y - to.y, to.x - from.x).multiplyBy(pixels / length);
  return [from, to].map((point) => leaflet.unproject(point.add(sideways)));
}

export function drawLines(leaflet, stretches) {
  const strokes = stretches.flatMap(({ ends, lines: sharing }) =>
    [...sharing].map((line, lane) => {
      const style = { color: line.colour, weight: WIDTH, interactive: false, className: "stretch" };
      const offset = (lane - (sharing.size - 1) / 2) * WIDTH;
      return { ends, offset, polyline: L.polyline(ends, style).addTo(leaflet) };
    }),
  );
  const spread = () => {
    for (const { ends, offset, polyline } of strokes) {
      if (offset) polyline.setLatLngs(shifted(leaflet, ends, offset));
    }
  };
  leaflet.on("zoomend", spread);
  spread();
}
