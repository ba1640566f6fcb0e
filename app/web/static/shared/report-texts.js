// @ts-check
// Drivers' reports, as the driver and the dispatcher read them.

import { translator } from "./i18n.js";

export const t = translator({
  "type.arrived": ["Arrived", "Angekommen"],
  "type.departed": ["Departed", "Abgefahren"],
  "type.boarded": ["Got on", "Eingestiegen"],
  "type.no_show": ["Not here", "Nicht da"],
  "type.delay": ["Delay", "Verspätung"],
  "type.breakdown": ["Breakdown", "Panne"],
  "type.repaired": ["Ready to drive", "Wieder fahrbereit"],
  "reason.before_window": [
    "A passenger's pickup window had not opened yet.",
    "Das Abholfenster eines Fahrgasts hatte noch nicht begonnen.",
  ],
  "reason.too_far_ahead": [
    "The bus could not be at that stop yet.",
    "Der Bus konnte noch nicht an dieser Haltestelle sein.",
  ],
  "reason.feeder_not_in": [
    "A changing passenger's first bus could not be there yet.",
    "Der Zubringer eines Umsteigers konnte noch nicht da sein.",
  ],
  "reason.already_passed": [
    "The bus was already past that stop.",
    "Der Bus war an dieser Haltestelle schon vorbei.",
  ],
  "reason.seen_aboard": [
    "The passenger was reported on board.",
    "Der Fahrgast wurde als eingestiegen gemeldet.",
  ],
  "reason.not_on_schedule": [
    "This stop or passenger is not on the schedule.",
    "Diese Haltestelle oder dieser Fahrgast steht nicht im Fahrplan.",
  ],
  "status.held": ["Doubtful report", "Fragliche Meldung"],
  "status.failed": ["Report not applied", "Meldung nicht verarbeitet"],
  "status.dismissed": ["Dismissed", "Verworfen"],
  "status.taken_back": ["Taken back", "Zurückgenommen"],
  "status.overtaken": ["Did not count", "Nicht gezählt"],
  failed: [
    "The plan could not follow it. It is tried again.",
    "Der Plan konnte ihr nicht folgen. Es wird erneut versucht.",
  ],
  isThisRight: ["Is this right?", "Stimmt das?"],
  dispatcherDecides: [
    "The ride stays until the dispatcher decides.",
    "Die Fahrt bleibt bestehen, bis die Leitstelle entscheidet.",
  ],
  mistake: ["A mistake", "Vertippt"],
  itIsRight: ["It is right", "Stimmt so"],
  confirm: ["Confirm", "Bestätigen"],
  dismiss: ["Dismiss", "Verwerfen"],
  takeBack: ["Take back", "Zurücknehmen"],
  lastReport: ["Your last report", "Ihre letzte Meldung"],
  reports: ["Reports", "Meldungen"],
  noReports: ["Nothing has been reported.", "Es wurde nichts gemeldet."],
  forDriver: ["Report for the driver", "Für den Fahrer melden"],
  what: ["What has happened", "Was ist geschehen"],
  when: ["When (empty for now)", "Wann (leer für jetzt)"],
  send: ["Report", "Melden"],
  whereAreRiders: ["Where do the passengers wait?", "Wo warten die Fahrgäste?"],
  setDownHint: [
    "They count as on board until you name a stop. Another bus then fetches them there.",
    "Sie gelten als an Bord, bis Sie eine Haltestelle nennen. Dort holt sie ein anderer Bus ab.",
  ],
  stillAboard: ["Still on board, between stops.", "Noch an Bord, zwischen zwei Haltestellen."],
  nameStop: ["Name a stop", "Haltestelle nennen"],
  silent: ["Silent", "Nicht erreichbar"],
  scheduleUnseen: ["Schedule not seen", "Fahrplan nicht gesehen"],
  scheduleSeen: ["Schedule seen", "Fahrplan gesehen"],
  lastHeard: ["Last heard", "Zuletzt gehört"],
  neededAt: ["From {time}", "Ab {time}"],
  expected: ["arrival {time}", "Ankunft {time}"],
  promised: ["promised by {time}", "zugesagt bis {time}"],
  force: [
    "Even if a ride gets late, or another bus has set off",
    "Auch wenn sich eine Fahrt verspätet oder ein anderer Bus schon unterwegs ist",
  ],
  "pickup.reported": ["Pickup reported", "Einstieg gemeldet"],
  "pickup.assumed": ["Pickup only assumed", "Einstieg nur angenommen"],
  "arrival.reported": ["Arrival reported", "Ankunft gemeldet"],
  "arrival.assumed": ["Arrival only assumed", "Ankunft nur angenommen"],
});

/** @type {Record<string, string[]>} */
export const reportMessages = {
  "the report is no longer held": [
    "This report has been settled or overtaken meanwhile.",
    "Diese Meldung ist inzwischen erledigt oder überholt.",
  ],
  "only the dispatcher can still take this report back": [
    "Only the dispatcher can still take this report back.",
    "Diese Meldung kann nur noch die Leitstelle zurücknehmen.",
  ],
  "the rider has boarded another vehicle": [
    "The passenger has already boarded another bus.",
    "Der Fahrgast ist schon in einen anderen Bus eingestiegen.",
  ],
};
