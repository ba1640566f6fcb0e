// @ts-check
// The words for printed trips.

import { translator } from "../shared/i18n.js";

export const t = translator({
  timetable: ["Timetable", "Fahrplan"],
  timetables: ["Timetables", "Fahrpläne"],
  departures: ["Departures from {stop}", "Abfahrten ab {stop}"],
  towards: ["Towards {place}", "Richtung {place}"],
  onlyBooked: [
    "Every trip runs only when it is booked.",
    "Jede Fahrt findet nur nach vorheriger Buchung statt.",
  ],
  stopTimetable: ["Timetable of this stop", "Fahrplan dieser Haltestelle"],
  print: ["Print", "Drucken"],
  lines: ["Lines", "Linien"],
  stops: ["Stops", "Haltestellen"],
  stop: ["Stop", "Haltestelle"],
  line: ["Line {name}", "Linie {name}"],
  hour: ["Hour", "Stunde"],
  via: ["Via {stops}", "Über {stops}"],
  noTrips: ["There are no printed trips here.", "Hier gibt es keine Fahrplanfahrten."],
  daily: ["Daily", "Täglich"],
  someDates: ["Some days", "Einzelne Tage"],
  from: ["from {day}", "ab {day}"],
  until: ["until {day}", "bis {day}"],
  also: ["also on {days}", "auch am {days}"],
  only: ["on {days}", "am {days}"],
  not: ["not on {days}", "nicht am {days}"],
  "mark.off": ["◖ only to get off", "◖ nur zum Aussteigen"],
  "mark.on": ["◗ only to get on", "◗ nur zum Einsteigen"],
  asOf: ["As of {day}", "Stand: {day}"],
  trip: ["Trip {time} to {place}", "Fahrt {time} nach {place}"],
});
