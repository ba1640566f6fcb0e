// @ts-check
// The API's notes on uploaded tables, keyed by their English text. See shared/explain.js.

/** @type {Record<string, string[]>} */
export const noteMessages = {
  "The file is not UTF-8 and was read as {encoding}.": [
    "The file is not UTF-8 and was read as {encoding}.",
    "Die Datei ist nicht in UTF-8 und wurde als {encoding} gelesen.",
  ],
  "The column {column} is not used.": [
    "The column “{column}” is not used.",
    "Die Spalte „{column}“ wird nicht verwendet.",
  ],
  "Row {row} is a remark and is not used.": [
    "Row {row} is a remark and is not used.",
    "Zeile {row} ist eine Anmerkung und wird nicht verwendet.",
  ],
  "The trips from row {row} name no days, and run daily.": [
    "The trips from row {row} name no days, and run daily.",
    "Die Fahrten ab Zeile {row} nennen keine Verkehrstage und verkehren täglich.",
  ],
  "another table starts here; give it a row {rest}": [
    "Another table starts here. Give it its own rows for days and dates.",
    "Hier beginnt eine weitere Tabelle. Geben Sie ihr eigene Zeilen für Verkehrstage und Gültigkeit.",
  ],
  "Row {row} is used without its {field}, {value}.": [
    "Row {row} is used without “{value}” ({field}), which cannot be read.",
    "Zeile {row} wird ohne „{value}“ ({field}) verwendet, da die Angabe nicht lesbar ist.",
  ],
  "Rows that were booked before, and are not booked again: {count}.": [
    "Rows that were booked before, and are not booked again: {count}.",
    "Schon gebuchte Zeilen, die nicht noch einmal gebucht werden: {count}.",
  ],
  "{count} stops are new, and {others} were there before.": [
    "New stops: {count}. Known before: {others}.",
    "Neue Haltestellen: {count}. Schon bekannt: {others}.",
  ],
  "On no line, and so not bookable: {rest}.": [
    "On no line, and so not bookable: {rest}.",
    "Auf keiner Linie und daher nicht buchbar: {rest}.",
  ],
  "New lines, which still need shifts: {rest}.": [
    "New lines, which still need shifts: {rest}.",
    "Neue Linien, die noch Dienste brauchen: {rest}.",
  ],
  "{count} vehicles are new, {changed} get other shifts, and {kept} keep theirs.": [
    "New vehicles: {count}. With other shifts: {changed}. Unchanged: {kept}.",
    "Neue Fahrzeuge: {count}. Mit anderen Diensten: {changed}. Unverändert: {kept}.",
  ],
  "Rows that differ from their booking, which stays as it is: {rest}.": [
    "Rows that differ from their booking, which stays as it is: {rest}.",
    "Zeilen, die von ihrer unveränderten Buchung abweichen: {rest}.",
  ],
  "Rows that are likely doubles of a ride that is already booked: {rest}.": [
    "Rows that are likely doubles of a ride that is already booked: {rest}.",
    "Zeilen, die vermutlich eine schon gebuchte Fahrt wiederholen: {rest}.",
  ],
  "The rules, holidays, closures, vehicles and shifts stay as they are.": [
    "The rules, holidays, closures, vehicles and shifts stay as they are.",
    "Regeln, Feiertage, Sperrungen, Fahrzeuge und Dienste bleiben, wie sie sind.",
  ],
  "Lines that are not in this import, and stay: {rest}.": [
    "Lines that are not in this import, and stay: {rest}.",
    "Linien, die nicht in diesem Import sind und bleiben: {rest}.",
  ],
  "a taxi stands in only for an accepted or a rejected booking": [
    "A taxi can stand in only for a confirmed or a rejected booking.",
    "Ein Taxi kann nur eine bestätigte oder eine abgelehnte Buchung übernehmen.",
  ],
};
