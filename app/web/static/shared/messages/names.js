// @ts-check
// What people call the API's fields and a table's columns, and what they read if all else fails.

/** @type {Record<string, string[]>} */
export const fieldNames = {
  row: ["Row", "Zeile"],
  rows: ["Rows", "Zeilen"],
  cell: ["Cell", "Zelle"],
  id: ["Number", "Nummer"],
  origin: ["From", "Von"],
  destination: ["To", "Nach"],
  depart_after: ["Departure", "Abfahrt"],
  arrive_by: ["Arrival", "Ankunft"],
  booked_at: ["Booked at", "Gebucht am"],
  passengers: ["People", "Personen"],
  wheelchairs: ["Wheelchairs", "Rollstühle"],
  baggage: ["Baggage", "Gepäck"],
  name: ["Name", "Name"],
  phone: ["Phone", "Telefon"],
  email: ["Email", "E-Mail"],
  note: ["Note", "Bemerkung"],
  reason: ["Reason", "Grund"],
  return: ["Way back", "Rückfahrt"],
  weekly: ["Weekly series", "Wöchentliche Serie"],
  until: ["Until", "Bis"],
  date: ["Date", "Datum"],
  days: ["Days", "Tage"],
  first_day: ["Valid from", "Gültig ab"],
  last_day: ["Valid until", "Gültig bis"],
  start: ["Start", "Beginn"],
  end: ["End", "Ende"],
  shift: ["Shift", "Dienst"],
  break: ["Break", "Pause"],
  breaks: ["Breaks", "Pausen"],
  break_start: ["Break from", "Pause von"],
  break_end: ["Break until", "Pause bis"],
  stop: ["Stop", "Haltestelle"],
  line: ["Line", "Linie"],
  trip: ["Trip", "Fahrt"],
  vehicle: ["Vehicle", "Fahrzeug"],
  depot: ["Depot", "Betriebshof"],
  calendar: ["Calendar", "Kalender"],
  closure: ["Closure", "Sperrung"],
  seats: ["Seats", "Sitzplätze"],
  lat: ["Latitude", "Breitengrad"],
  lon: ["Longitude", "Längengrad"],
  position: ["Order", "Reihenfolge"],
  transfer_minutes: ["Transfer time", "Umsteigezeit"],
  timezone: ["Time zone", "Zeitzone"],
  rules: ["Rules", "Regeln"],
  url: ["Web address", "Webadresse"],
};

/** @type {Record<string, string[]>} */
export const fallbacks = {
  401: ["Please sign in again.", "Bitte melden Sie sich erneut an."],
  403: ["Your access does not allow this.", "Ihr Zugang erlaubt das nicht."],
  404: ["This does not exist, or no longer does.", "Das gibt es nicht oder nicht mehr."],
  409: [
    "This is not possible as things stand. Reload the page and check again.",
    "Das ist beim jetzigen Stand nicht möglich. Laden Sie die Seite neu und prüfen Sie es noch einmal.",
  ],
  412: [
    "Someone else has changed this meanwhile. Nothing was saved. Please check it again.",
    "Jemand anderes hat das inzwischen geändert. Es wurde nichts gespeichert. Bitte prüfen Sie es erneut.",
  ],
  413: ["The file is too large.", "Die Datei ist zu groß."],
  422: [
    "This entry cannot be used. Please check it.",
    "Diese Angabe lässt sich nicht verwenden. Bitte prüfen Sie sie.",
  ],
  429: [
    "There are too many requests just now. Please try again in a moment.",
    "Gerade gibt es zu viele Anfragen. Bitte versuchen Sie es gleich noch einmal.",
  ],
  500: [
    "The service has a fault. Please try again.",
    "Der Dienst hat eine Störung. Bitte versuchen Sie es erneut.",
  ],
  502: [
    "An outside service did not answer properly.",
    "Ein fremder Dienst hat nicht richtig geantwortet.",
  ],
  503: [
    "The service is not ready. Please try again in a moment.",
    "Der Dienst ist gerade nicht bereit. Bitte versuchen Sie es gleich noch einmal.",
  ],
  note: ["{note}", "Hinweis auf Englisch: {note}"],
};
