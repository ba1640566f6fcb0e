// @ts-check
import { translator } from "../shared/i18n.js";

export const t = translator({
  wayBack: ["Way back", "Rückfahrt"],
  series: [
    "{weekdays} until {until}: 1 ride|Every {weekdays} until {until}: {count} rides",
    "{weekdays} bis {until}: 1 Fahrt|Jeden {weekdays} bis {until}: {count} Fahrten",
  ],
  "series.eachDay": [
    "Each day is planned by itself. You see at once if one is not possible.",
    "Jeder Tag wird einzeln geplant. Sie sehen gleich, falls einer nicht möglich ist.",
  ],
  chooseBack: [
    "Choose a time for the way back, or search again without one.",
    "Wählen Sie eine Zeit für die Rückfahrt, oder suchen Sie erneut ohne Rückfahrt.",
  ],
  notWithTrains: [
    "Journeys with a train or a scheduled bus are booked one at a time. Book the way there " +
    "alone; its page then offers the way back.",
    "Verbindungen mit Zug oder Linienbus werden einzeln gebucht. Buchen Sie nur die Hinfahrt; " +
    "auf ihrer Seite finden Sie dann die Rückfahrt.",
  ],
  bookBoth: ["Book there and back", "Hin- und Rückfahrt buchen"],
  bookAll: ["Book all rides", "Alle Fahrten buchen"],
  bringAlong: ["Walking frame, pram or luggage", "Rollator, Kinderwagen oder Gepäck"],
  arrivalAbout: ["arrival about {time}", "Ankunft etwa {time}"],
});
