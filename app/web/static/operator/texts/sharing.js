// @ts-check
// The words for vehicles that serve several lines.

import { translator } from "../../shared/i18n.js";

export const t = translator({
  all: ["All", "Alle"],
  allLines: ["Serves all lines", "Bedient alle Linien"],
  someLines: ["Serves the lines {lines}", "Bedient die Linien {lines}"],
  lineCount: ["{count} lines", "{count} Linien"],
  staysAboard: ["Stays on board", "Bleibt sitzen"],
  "fleet.kind": ["The vehicles serve", "Die Fahrzeuge bedienen"],
  "fleet.shared": ["All lines together", "Alle Linien gemeinsam"],
  "fleet.tied": ["One line each (number per line)", "Je eine Linie (Anzahl je Linie)"],
  "fleet.count": ["Vehicles", "Fahrzeuge"],
  "sizes.smallest": [
    "Smallest shared fleet for {target}%",
    "Kleinste gemeinsame Flotte für {target} %",
  ],
  "sizes.compared": ["Tied to a line, and shared", "Liniengebunden und gemeinsam"],
  "sizes.tiedAccepted": ["Accepted, tied", "Angenommen, gebunden"],
  "sizes.sharedAccepted": ["Accepted, shared", "Angenommen, gemeinsam"],
  "sizes.tiedKm": ["Driven, tied", "Gefahren, gebunden"],
  "sizes.sharedKm": ["Driven, shared", "Gefahren, gemeinsam"],
});
