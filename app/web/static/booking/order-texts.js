// @ts-check
import { translator } from "../shared/i18n.js";

export const t = translator({
  withReturn: ["With a way back", "Mit Rückfahrt"],
  "return.kind": ["Way back: depart or arrive", "Rückfahrt: Abfahrt oder Ankunft"],
  "return.time": ["Time of the way back", "Uhrzeit der Rückfahrt"],
  "return.date": ["Date of the way back", "Datum der Rückfahrt"],
  "return.tooEarly": [
    "The way back must be later than the way there.",
    "Die Rückfahrt muss nach der Hinfahrt liegen.",
  ],
  weekly: ["Every week", "Jede Woche"],
  weekdays: ["On these days", "An diesen Tagen"],
  until: ["Last day", "Letzter Tag"],
  "weekly.noDay": [
    "None of the ticked weekdays lies between the date and the last day.",
    "Zwischen dem Datum und dem letzten Tag liegt keiner der gewählten Wochentage.",
  ],
});
