// @ts-check
// The words for a passenger's return trips and series, and for the company's phone number.

import { translator } from "../shared/i18n.js";

export const t = translator({
  bookBack: ["Book the way back", "Rückfahrt buchen"],
  bookWeekly: ["Ride every week", "Jede Woche fahren"],
  "again.back": ["When would you like to go back?", "Wann möchten Sie zurück?"],
  "again.weekly": ["On which days would you like to ride?", "An welchen Tagen möchten Sie fahren?"],
  wholeOrder: ["All rides of this booking", "Alle Fahrten dieser Buchung"],
  booked: [
    "Your ride is booked.|{count} rides are booked.",
    "Ihre Fahrt ist gebucht.|{count} Fahrten sind gebucht.",
  ],
  refused: [
    "1 ride is not possible. Open it to see other times.|" +
    "{count} rides are not possible. Open one to see other times.",
    "1 Fahrt ist nicht möglich. Öffnen Sie sie, um andere Zeiten zu sehen.|" +
    "{count} Fahrten sind nicht möglich. Öffnen Sie eine, um andere Zeiten zu sehen.",
  ],
  planning: [
    "1 ride is still being planned.|{count} rides are still being planned.",
    "1 Fahrt wird noch geplant.|{count} Fahrten werden noch geplant.",
  ],
  timesAreAtStop: [
    "Be at the stop at the time shown.",
    "Seien Sie zur angezeigten Zeit an der Haltestelle.",
  ],
  cancelAll: ["Cancel all rides", "Alle Fahrten stornieren"],
  "cancelAll.question": [
    "All rides that have not begun are cancelled. To cancel only one, open it in the list.",
    "Alle noch nicht begonnenen Fahrten werden storniert. Um nur eine zu stornieren, öffnen Sie " +
    "sie in der Liste.",
  ],
  orderLink: ["Private link to these rides", "Persönlicher Link zu diesen Fahrten"],
  number: ["No.\u00a0{number}", "Nr.\u00a0{number}"],
  callUs: ["Call us:", "Rufen Sie uns an:"],
});
