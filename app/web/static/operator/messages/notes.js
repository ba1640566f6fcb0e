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
};
