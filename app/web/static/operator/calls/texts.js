// @ts-check
import { translator } from "../../shared/i18n.js";

export const t = translator({
  caller: ["Caller", "Anrufer"],
  ride: ["Ride", "Fahrt"],
  offer: ["Offer", "Angebot"],
  moreWishes: ["Baggage, fares and changes", "Gepäck, Tarif und Umstiege"],
  keys: [
    "Enter looks for a bus, and Enter again books it. Esc puts the booking aside, and F2 brings it back.",
    "Die Eingabetaste sucht einen Bus und bucht ihn beim zweiten Mal. Esc legt die Buchung beiseite, F2 holt sie zurück.",
  ],
  draftKept: ["This booking was not finished.", "Diese Buchung wurde nicht abgeschlossen."],
  startAfresh: ["Start afresh", "Neu beginnen"],
  wayThere: ["Way there", "Hinfahrt"],
  wayBack: ["Way back", "Rückfahrt"],
  series: [
    "1 day: {first}.|{count} days, from {first} to {last}. The first is shown, and each is decided by itself.",
    "1 Tag: {first}.|{count} Tage, von {first} bis {last}. Gezeigt wird der erste; jeder wird einzeln entschieden.",
  ],
  bookRides: ["Book this ride|Book {count} rides", "Diese Fahrt buchen|{count} Fahrten buchen"],
  bookAnyway: ["Book anyway", "Trotzdem buchen"],
  bookOtherDays: ["Book the days that are possible", "Die möglichen Tage buchen"],
  doubles: [
    "This passenger already has a ride at about that time:|This passenger already has {count} rides at about these times:",
    "Dieser Fahrgast hat um diese Zeit schon eine Fahrt:|Dieser Fahrgast hat um diese Zeiten schon {count} Fahrten:",
  ],
  journeyAlone: [
    "A journey with a train or a scheduled bus is booked by itself. Untick the way back and the series.",
    "Eine Reise mit Zug oder Linienbus wird einzeln gebucht. Entfernen Sie die Haken bei Rückfahrt und Serie.",
  ],
  nothingBooked: ["Nothing was booked.", "Es wurde nichts gebucht."],
});
