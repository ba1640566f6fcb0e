// @ts-check
// The words for a driver's shift, riders, position and the buttons that are always in reach.

import { translator } from "../shared/i18n.js";

export const t = translator({
  shiftStart: ["Shift begins", "Dienstbeginn"],
  shiftEnd: ["Shift ends", "Dienstende"],
  breakUntil: ["Break until {time}", "Pause bis {time}"],
  goesTo: ["to {stop}", "nach {stop}"],
  changesAt: ["changes at {stop}", "Umstieg in {stop}"],
  changesHere: ["changes here for {stop}", "steigt hier um nach {stop}"],
  joinsHere: ["from a connection", "vom Anschluss"],
  passenger: ["Passenger", "Fahrgast"],
  dock: ["Navigation and help", "Navigation und Hilfe"],
  navigate: ["Navigate", "Navigation"],
  navigateTo: ["Navigate to {stop}", "Navigation nach {stop}"],
  dispatch: ["Dispatch", "Leitstelle"],
  callDispatch: ["Call dispatch", "Leitstelle anrufen"],
  breakdownShort: ["Breakdown", "Panne"],
  "position.agree": ["Send my position while on shift", "Meinen Standort im Dienst senden"],
  "position.decline": ["No, thanks", "Nein, danke"],
  "position.off": [
    "Dispatch and journey planners then see where the bus is. Nothing is sent in a break or " +
    "after the shift.",
    "Leitstelle und Fahrplanauskunft sehen dann, wo der Bus ist. In der Pause und nach dem " +
    "Dienst wird nichts gesendet.",
  ],
  "position.resting": [
    "You are not on shift, so nothing is sent.",
    "Sie sind nicht im Dienst, daher wird nichts gesendet.",
  ],
  "position.searching": ["Looking for the position …", "Der Standort wird gesucht …"],
  "position.sending": [
    "The position is sent while this page is open.",
    "Der Standort wird gesendet, solange diese Seite offen ist.",
  ],
  "position.denied": [
    "The phone does not allow it. Allow this page to use your location in the browser's settings.",
    "Das Handy lässt es nicht zu. Erlauben Sie dieser Seite den Standort in den " +
    "Browser-Einstellungen.",
  ],
});
