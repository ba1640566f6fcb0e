// @ts-check
// What passengers and drivers read about fares.

import { translator } from "../shared/i18n.js";

export const t = translator({
  price: ["Fare", "Fahrpreis"],
  "price.rides": ["Fare for the call bus", "Fahrpreis für den Rufbus"],
  "price.free": ["Nothing to pay", "Nichts zu zahlen"],
  "price.onBoard": ["You pay the driver.", "Sie zahlen im Bus."],
  "price.paid": ["{amount} paid", "{amount} bezahlt"],
  surcharge: ["Surcharge", "Zuschlag"],
  ofThese: ["Of these, on another fare", "Davon mit anderem Tarif"],
  othersPay: ["Everyone else pays: {name}", "Für alle anderen gilt: {name}"],
  tooManyTypes: [
    "There are more tickets than passengers.",
    "Es sind mehr Fahrkarten als Fahrgäste angegeben.",
  ],
  collect: ["Collect {amount}", "{amount} kassieren"],
  refund: ["Give back {amount}", "{amount} zurückgeben"],
  collected: ["{amount} collected", "{amount} kassiert"],
  checkPass: ["Check: {passes}", "Prüfen: {passes}"],
});
