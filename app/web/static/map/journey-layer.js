// Shows one journey, or the stops chosen for it, above the network.

import { L, stopDot } from "./network-map.js";

const CHOSEN = { radius: 9, weight: 3, fillColor: "#ffc83d", interactive: false };
const FALLBACK = { color: "#54645f", weight: 3, dashArray: "6 7", interactive: false };

/** Returns show(ends, segments). Without a map it does nothing. */
export function journeyLayer(map) {
  if (!map) return () => {};
  const layer = L.layerGroup().addTo(map.leaflet);
  const positions = (places) => places.map(map.locate).filter(Boolean);
  let shown = "";

  function draw({ mode, places, colour }) {
    const stroke = (style) =>
      L.polyline(positions(places), { interactive: false, ...style }).addTo(layer);
    stroke({ color: "#fff", weight: 11 });
    stroke({
      color: colour,
      weight: 6,
      className: `segment-${mode}`,
      dashArray: mode === "walk" ? "1 10" : null,
    });
  }

  return (ends, segments) => {
    const changes = segments.flatMap(({ places }) => [places[0], places.at(-1)]);
    layer.clearLayers();
    const fallbacks = segments.flatMap((segment) => segment.fallbacks ?? []);
    for (const { places } of fallbacks.flatMap((fallback) => fallback.segments)) {
      L.polyline(positions(places), FALLBACK).addTo(layer);
    }
    segments.forEach(draw);
    for (const position of positions(changes)) {
      stopDot(position, { radius: 6, weight: 3, interactive: false }).addTo(layer);
    }
    const chosen = segments.length ? [changes[0], changes.at(-1)] : ends;
    for (const position of positions(chosen)) stopDot(position, CHOSEN).addTo(layer);

    // A live update of the times must not move a map that someone is looking at.
    const names = changes.map((place) => place.name).join();
    if (names === shown) return;
    shown = names;
    map.leaflet.getContainer().classList.toggle("shows-journey", segments.length > 0);
    map.frame(positions(segments.flatMap((segment) => segment.places)));
    map.label([...new Map(changes.map((place) => [place.name, place])).values()]);
  };
}
