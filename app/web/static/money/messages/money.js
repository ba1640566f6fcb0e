// @ts-check
// The API's errors about fares, companies and statements, keyed by their cause. See explain.js.

import { addMessages } from "../../shared/explain.js";

/** @type {Record<string, string[]>} */
export const moneyMessages = {
  "there is no type {id}; {rest}": [
    "The passenger type {id} does not exist, or no longer does.",
    "Die Fahrgastart „{id}“ gibt es nicht oder nicht mehr.",
  ],
  "count {named} people, but passengers is {count}": [
    "There are more tickets than passengers.",
    "Es sind mehr Fahrkarten als Fahrgäste angegeben.",
  ],
  "vehicle {id} has already collected this fare": [
    "Bus {id} has already collected this fare.",
    "Bus {id} hat diesen Fahrpreis schon kassiert.",
  ],
  "vehicle {vehicle} carries no booking {id}": [
    "This ride is no longer on your bus. Tell the dispatcher what you collected.",
    "Diese Fahrt gehört nicht mehr zu Ihrem Bus. Melden Sie der Leitstelle, was Sie kassiert haben.",
  ],
  "the statement of {month} is closed": [
    "The statement of this month is closed.",
    "Die Abrechnung dieses Monats ist abgeschlossen.",
  ],
  "a month can be closed only after its last shift has ended": [
    "A month can be closed only after its last shift has ended.",
    "Ein Monat lässt sich erst nach seinem letzten Dienst abschließen.",
  ],
  "there is no company {id}": [
    "This company does not exist, or no longer does.",
    "Dieses Unternehmen gibt es nicht oder nicht mehr.",
  ],
  "booked rides depend on these shifts; ask the dispatcher to change them": [
    "Booked rides depend on these shifts. Please phone the dispatcher.",
    "Gebuchte Fahrten brauchen diesen Dienst. Bitte rufen Sie die Leitstelle an.",
  ],
  "the shifts of a past day cannot be changed": [
    "The shifts of a past day cannot be changed.",
    "Der Dienst eines vergangenen Tages lässt sich nicht ändern.",
  ],
  "must rise from each stage to the next": [
    "Each stage must reach further than the one before.",
    "Jede Stufe muss weiter reichen als die vorige.",
  ],
  "this booking has no price": [
    "This booking has no price, so there is nothing to collect.",
    "Diese Buchung hat keinen Preis, es ist also nichts zu kassieren.",
  ],
  "are only for fares by distance": [
    "Stages are only for fares by distance.",
    "Preisstufen gibt es nur beim Entfernungstarif.",
  ],
  "is only for fares by distance": [
    "A price per kilometre is only for fares by distance.",
    "Einen Kilometerpreis gibt es nur beim Entfernungstarif.",
  ],
  "are needed for fares by zones, and for no other": [
    "Fares by zones need at least one zone. Other fares have none.",
    "Ein Zonentarif braucht mindestens eine Zone. Andere Tarife haben keine.",
  ],
  "are {given}, but the fares have {rest}": [
    "There are more prices than fare stages.",
    "Es sind mehr Preise als Preisstufen angegeben.",
  ],
  "{id} is already in another zone": [
    "The stop {id} is already in another zone.",
    "Die Haltestelle {id} liegt schon in einer anderen Zone.",
  ],
  "a free pass has no prices": [
    "A pass that rides free has no prices.",
    "Für eine Fahrkarte mit freier Fahrt gibt es keine Preise.",
  ],
  "give prices in minor units, {rest}": [
    "Give a price, or let this passenger type ride free.",
    "Geben Sie einen Preis an, oder lassen Sie diese Fahrgastart frei fahren.",
  ],
  "is needed for a contractor's token{rest}": [
    "Choose the company that the access is for.",
    "Wählen Sie das Unternehmen, für das der Zugang gilt.",
  ],
};

addMessages(moneyMessages);
