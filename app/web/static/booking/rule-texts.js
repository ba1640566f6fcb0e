// @ts-check
import { translator } from "../shared/i18n.js";

export const t = translator({
  bookableUntil: ["It could be booked until {when}.", "Buchbar war sie bis {when}."],
  instead: ["Take this connection instead", "Bitte nutzen Sie diese Verbindung"],
  leg: ["{line} from {origin} to {destination}", "{line} von {origin} nach {destination}"],
  cancellableUntil: [
    "It can be cancelled or moved online until {when}.",
    "Online stornierbar oder verschiebbar bis {when}.",
  ],
  override: [
    "Book despite deadlines and scheduled services",
    "Trotz Buchungsschluss und Linienverkehr buchen",
  ],
});
