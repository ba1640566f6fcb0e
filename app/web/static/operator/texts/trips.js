// @ts-check
import { translator } from "../../shared/i18n.js";

export const t = translator({
  timetables: ["Timetables to print", "Fahrpläne zum Drucken"],
  "gtfs.timetabled": [
    "Keep the printed trips: rides leave only at the feed's times",
    "Fahrplanfahrten übernehmen: Abfahrt nur zu den Zeiten des Feeds",
  ],
});
