// @ts-check
// The API's errors about files and spreadsheets, keyed by their cause. See shared/explain.js.

/** @type {Record<string, string[]>} */
export const tableMessages = {
  "is empty": ["It is empty.", "Der Inhalt fehlt."],
  "is larger than {count} MiB": [
    "The file is larger than {count} MB.",
    "Die Datei ist größer als {count} MB.",
  ],
  "has more than {count} rows": [
    "The table has more than {count} rows.",
    "Die Tabelle hat mehr als {count} Zeilen.",
  ],
  "has more than {count} bookings": [
    "The table has more than {count} bookings.",
    "Die Tabelle hat mehr als {count} Buchungen.",
  ],
  "has no rows below its header": [
    "The table has no rows below its header.",
    "Die Tabelle hat keine Zeilen unter der Kopfzeile.",
  ],
  "is an old .xls file or has a password; {rest}": [
    "This is an old .xls file, or it has a password. Save it as .xlsx or CSV.",
    "Das ist eine alte .xls-Datei, oder sie hat ein Passwort. Speichern Sie sie als .xlsx oder CSV.",
  ],
  "is a PDF; {rest}": [
    "This is a PDF. Save the table as .xlsx or CSV.",
    "Das ist ein PDF. Speichern Sie die Tabelle als .xlsx oder CSV.",
  ],
  "is compressed; unpack it first": [
    "The file is compressed. Unpack it first.",
    "Die Datei ist gepackt. Entpacken Sie sie zuerst.",
  ],
  "is a zip but no .xlsx file; {rest}": [
    "This is no Excel file. Save the table as .xlsx or CSV.",
    "Das ist keine Excel-Datei. Speichern Sie die Tabelle als .xlsx oder CSV.",
  ],
  "is a damaged .xlsx file ({rest}": [
    "The Excel file is damaged.",
    "Die Excel-Datei ist beschädigt.",
  ],
  "is cut short or damaged": [
    "The file is cut short or damaged.",
    "Die Datei ist unvollständig oder beschädigt.",
  ],
  "is not a zip file": ["This is not a zip file.", "Das ist keine Zip-Datei."],
  "is protected by a password": ["The file has a password.", "Die Datei hat ein Passwort."],
  "is not valid JSON: {rest}": [
    "This is not a valid network file.",
    "Das ist keine gültige Netzdatei.",
  ],
  "is a zip, not JSON; {rest}": [
    "This is a zip, not a network file. Upload it as a GTFS feed.",
    "Das ist eine Zip-Datei, keine Netzdatei. Laden Sie sie als GTFS-Feed hoch.",
  ],
  "is not text in {encoding}; save the file as UTF-8": [
    "The text cannot be read. Save the file as UTF-8.",
    "Der Text ist nicht lesbar. Speichern Sie die Datei als UTF-8.",
  ],
  "holds a formula without a result; {rest}": [
    "A formula has no result. Open the file in a spreadsheet and save it.",
    "Eine Formel hat kein Ergebnis. Öffnen Sie die Datei in der Tabellenkalkulation und speichern Sie sie.",
  ],
  "the sheets {one} and {other} both hold such a table; keep one": [
    "The sheets “{one}” and “{other}” both hold such a table. Keep one.",
    "Die Blätter „{one}“ und „{other}“ enthalten beide eine solche Tabelle. Behalten Sie eines.",
  ],
  "a quotation mark is opened and not closed{rest}": [
    "A quotation mark is opened and not closed.",
    "Ein Anführungszeichen wird nicht geschlossen.",
  ],
  "there is no column {field} (or {rest}": [
    "The column “{field}” is missing.",
    "Die Spalte „{field}“ fehlt.",
  ],
  "there is no column {field}": ["The column “{field}” is missing.", "Die Spalte „{field}“ fehlt."],
  "{one} and {other} both mean {field}": [
    "The columns “{one}” and “{other}” both mean “{field}”. Keep one.",
    "Die Spalten „{one}“ und „{other}“ bedeuten beide „{field}“. Behalten Sie eine.",
  ],
  "the column {column} is not known; rename it to {field} if it means that": [
    "The column “{column}” is not known. Rename it to “{field}” if it means that.",
    "Die Spalte „{column}“ ist unbekannt. Nennen Sie sie „{field}“, wenn das gemeint ist.",
  ],
  "{value} has no header; a value that holds the separator needs quotes": [
    "“{value}” has no header. A value that holds the separator needs quotation marks.",
    "„{value}“ hat keine Überschrift. Ein Wert mit Trennzeichen braucht Anführungszeichen.",
  ],
  "is longer than {count} characters": [
    "The text is longer than {count} characters.",
    "Der Text ist länger als {count} Zeichen.",
  ],
  "{value} is not a time like {rest}": [
    "“{value}” is not a time like 08:30.",
    "„{value}“ ist keine Uhrzeit wie 08:30.",
  ],
  "{value} has no time of day": ["“{value}” has no time of day.", "„{value}“ hat keine Uhrzeit."],
  "{value} may be a time or a decimal number; {rest}": [
    "“{value}” may be a time or a decimal number. Write it like 08:30.",
    "„{value}“ kann eine Uhrzeit oder eine Dezimalzahl sein. Schreiben Sie es wie 08:30.",
  ],
  "{value} is not a number": ["“{value}” is not a number.", "„{value}“ ist keine Zahl."],
  "{value} is not a whole number from {least} to {most}": [
    "“{value}” is not a whole number from {least} to {most}.",
    "„{value}“ ist keine ganze Zahl von {least} bis {most}.",
  ],
  "{value} is not between {least} and {most} degrees": [
    "“{value}” is not between {least} and {most} degrees.",
    "„{value}“ liegt nicht zwischen {least} und {most} Grad.",
  ],
  "{value} is not between 0 and 240 minutes": [
    "“{value}” is not between 0 and 240 minutes.",
    "„{value}“ liegt nicht zwischen 0 und 240 Minuten.",
  ],
  "{value} has lost its decimal point; {rest}": [
    "“{value}” has lost its decimal point. Format the column as text.",
    "„{value}“ hat sein Komma verloren. Formatieren Sie die Spalte als Text.",
  ],
  "{value} is not a list of days like {rest}": [
    "“{value}” is not a list of days like Mo-Fr.",
    "„{value}“ ist keine Angabe von Tagen wie Mo-Fr.",
  ],
  "{value} is not a date like {rest}": [
    "“{value}” is not a date like 2030-05-06.",
    "„{value}“ ist kein Datum wie 06.05.2030.",
  ],
  "{value} is not in the years 1970 to 2200": [
    "Check the year of “{value}”.",
    "Prüfen Sie das Jahr von „{value}“.",
  ],
  "{value} is not a day of the calendar": [
    "“{value}” is not a day of the calendar.",
    "„{value}“ ist kein Kalendertag.",
  ],
  "{value} may have the day or the month first; {rest}": [
    "“{value}” may have the day or the month first. Write it like 2030-05-06.",
    "Bei „{value}“ kann Tag oder Monat vorn stehen. Schreiben Sie es wie 06.05.2030.",
  ],
  "there is no stop {value}": [
    "There is no stop “{value}”.",
    "Eine Haltestelle „{value}“ gibt es nicht.",
  ],
  "there is no {field} {value}; did you mean {names}?": [
    "{field} “{value}” does not exist. Did you mean {names}?",
    "{field} „{value}“ gibt es nicht. Meinten Sie {names}?",
  ],
  "there is no {field} {value}; a spreadsheet has rounded this id, {rest}": [
    "A spreadsheet has rounded the number “{value}”. Format the column as text.",
    "Die Tabellenkalkulation hat die Nummer „{value}“ gerundet. Formatieren Sie die Spalte als Text.",
  ],
  "a spreadsheet has rounded the id {value}; {rest}": [
    "A spreadsheet has rounded the number “{value}”. Format the column as text.",
    "Die Tabellenkalkulation hat die Nummer „{value}“ gerundet. Formatieren Sie die Spalte als Text.",
  ],
  "{value} fits several {kind}; write one of the ids {rest}": [
    "“{value}” fits several. Write one of the numbers {rest}.",
    "„{value}“ passt auf mehrere. Schreiben Sie eine der Nummern {rest}.",
  ],
  "origin and destination are the same stop": [
    "Start and destination are the same stop.",
    "Start und Ziel sind dieselbe Haltestelle.",
  ],
  "arrive_by must be later than depart_after": [
    "The arrival must be after the departure.",
    "Die Ankunft muss nach der Abfahrt liegen.",
  ],
  "give depart_after (Abfahrt) or arrive_by (Ankunft)": [
    "Give a departure or an arrival.",
    "Geben Sie Abfahrt oder Ankunft an.",
  ],
  "is empty, while other rows have one": [
    "It is empty, while other rows have one.",
    "Es fehlt, während andere Zeilen eines haben.",
  ],
  "has no date; {rest}": ["The date is missing.", "Das Datum fehlt."],
  "the id {value} appears twice, first in row {row}": [
    "The number “{value}” is also in row {row}.",
    "Die Nummer „{value}“ steht auch in Zeile {row}.",
  ],
  "the same table is being booked by another call; {rest}": [
    "The same table is being booked just now. Please check it again.",
    "Dieselbe Tabelle wird gerade gebucht. Bitte prüfen Sie sie erneut.",
  ],
  "the stop {value} is also in row {row}, with other values": [
    "The stop “{value}” is also in row {row}, with other values.",
    "Die Haltestelle „{value}“ steht mit anderen Werten auch in Zeile {row}.",
  ],
  "lat and lon seem to be swapped": [
    "Latitude and longitude seem to be swapped.",
    "Breitengrad und Längengrad scheinen vertauscht.",
  ],
  "line {line} needs a row for each of its stops": [
    "Line {line} needs a row for each of its stops.",
    "Linie {line} braucht eine Zeile für jede ihrer Haltestellen.",
  ],
  "row {row} has the same position on line {line}": [
    "Row {row} has the same position on line {line}.",
    "Zeile {row} hat auf Linie {line} dieselbe Position.",
  ],
  "the vehicle {id} is new, so it needs its {field}": [
    "The vehicle “{id}” is new, so it needs the column “{field}”.",
    "Das Fahrzeug „{id}“ ist neu und braucht die Spalte „{field}“.",
  ],
  "an earlier row gives this vehicle {value}": [
    "An earlier row gives this vehicle “{value}”.",
    "Eine frühere Zeile gibt diesem Fahrzeug „{value}“.",
  ],
  "start and end are the same; {rest}": [
    "Start and end are the same. Write a whole day as 00:00 to 24:00.",
    "Beginn und Ende sind gleich. Schreiben Sie einen ganzen Tag als 00:00 bis 24:00.",
  ],
  "the break must lie inside the shift": [
    "The break must lie inside the shift.",
    "Die Pause muss im Dienst liegen.",
  ],
  "{day} is a {weekday}, which is not among {days}": [
    "{day} is not among the days “{days}”.",
    "Der {day} gehört nicht zu den Tagen „{days}“.",
  ],
};
