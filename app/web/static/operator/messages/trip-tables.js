// @ts-check
// The errors and notes on a table of printed trips. See shared/explain.js.

/** @type {Record<string, string[]>} */
export const tripTableMessages = {
  "has no row that starts with Line and names a line": [
    "No row starts with “Line” and names a line. Start from the template.",
    "Keine Zeile beginnt mit „Linie“ und nennt eine Linie. Gehen Sie von der Vorlage aus.",
  ],
  "has no times": ["The table has no times yet.", "Die Tabelle enthält noch keine Zeiten."],
  "column {column}: a trip needs times at two stops": [
    "The trip in column {column} needs times at two stops.",
    "Die Fahrt in Spalte {column} braucht Zeiten an zwei Haltestellen.",
  ],
  "column {column}: {time} is before the time at the stop before": [
    "{time} in column {column} is before the time at the stop before.",
    "{time} in Spalte {column} liegt vor der Zeit an der vorigen Haltestelle.",
  ],
  "the stop {stop} is not on line {line}": [
    "This stop is not on line {line}.",
    "Diese Haltestelle liegt nicht an Linie {line}.",
  ],
  "{label} stands twice; start each table with a row Line": [
    "“{label}” stands twice. Start each table with a row “Line”.",
    "„{label}“ kommt doppelt vor. Beginnen Sie jede Tabelle mit einer Zeile „Linie“.",
  ],
  "a table holds {stops} stops and {count} trips": [
    "A table holds at most {stops} stops and {count} trips.",
    "Eine Tabelle fasst höchstens {stops} Haltestellen und {count} Fahrten.",
  ],
  "Line {line} has no times, and stays as it is.": [
    "Line {line} has no times, and stays as it is.",
    "Linie {line} hat keine Zeiten und bleibt, wie sie ist.",
  ],
};
