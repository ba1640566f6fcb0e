// @ts-check
import { translator } from "../shared/i18n.js";

export const t = translator({
  baggage: ["Brought along", "Mit dabei"],
  "piece.walking_frame": ["Walking frame", "Rollator"],
  "piece.pram": ["Pram", "Kinderwagen"],
  "piece.luggage": ["Luggage", "Gepäck"],
  "count.walking_frame": ["1 walking frame|{count} walking frames", "1 Rollator|{count} Rollatoren"],
  "count.pram": ["1 pram|{count} prams", "1 Kinderwagen|{count} Kinderwagen"],
  "count.luggage": [
    "1 piece of luggage|{count} pieces of luggage",
    "1 Gepäckstück|{count} Gepäckstücke",
  ],
});
