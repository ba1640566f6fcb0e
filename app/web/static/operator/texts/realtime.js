// @ts-check
// Words for the realtime feed of the connecting timetable.

import { translator } from "../../shared/i18n.js";

export const t = translator({
  title: ["Live train and bus times", "Echtzeitdaten der Anschlüsse"],
  help: [
    "With a GTFS-Realtime feed, rides follow late and cancelled trains by themselves.",
    "Mit einem GTFS-Realtime-Feed folgen Fahrten verspäteten und ausgefallenen Zügen von selbst.",
  ],
  none: ["No feed is set.", "Es ist kein Feed eingetragen."],
  waiting: ["Waiting for the first message.", "Die erste Meldung steht noch aus."],
  fresh: ["Up to date. Last message: {at}.", "Aktuell. Letzte Meldung: {at}."],
  stale: [
    "Out of date, so delays may be missing. Last message: {at}.",
    "Veraltet, Verspätungen können fehlen. Letzte Meldung: {at}.",
  ],
  warning: [
    "Live train and bus times are out of date, so rides may not follow their delays. Last message: {at}.",
    "Die Echtzeitdaten der Anschlüsse sind veraltet, Fahrten folgen Verspätungen womöglich nicht. Letzte Meldung: {at}.",
  ],
  never: ["none so far", "bisher keine"],
  source: [
    "Fetched from {host} every {seconds} seconds.",
    "Wird alle {seconds} Sekunden von {host} abgerufen.",
  ],
  error: ["The last fetch failed: {error}", "Der letzte Abruf ist fehlgeschlagen: {error}"],
  url: ["Address of the feed", "Adresse des Feeds"],
  access: ["The feed needs a key", "Der Feed verlangt einen Schlüssel"],
  header: ["Name of the header", "Name des Headers"],
  key: ["Key", "Schlüssel"],
  save: ["Use this feed", "Feed verwenden"],
  stop: ["Stop fetching", "Abruf beenden"],
});
