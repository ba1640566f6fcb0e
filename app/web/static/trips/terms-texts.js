// @ts-check
// The words for how and until when a printed trip is booked.

import { translator } from "../shared/i18n.js";

export const t = translator({
  phone: ["By phone", "Telefonisch"],
  online: ["Online", "Im Internet"],
  deadline: ["Book by", "Buchungsfrist"],
  deadlineOf: ["Line {name}: book by", "Buchungsfrist Linie {name}"],
  departure: ["Departure", "Bis zur Abfahrt"],
  minutes: [
    "One minute before departure|{count} minutes before departure",
    "Eine Minute vor Abfahrt|{count} Minuten vor Abfahrt",
  ],
  hours: ["One hour before departure|{count} hours before departure", "Eine Stunde vor Abfahrt|{count} Stunden vor Abfahrt"],
  sameDay: ["{time} on the day", "{time} Uhr am Tag der Fahrt"],
  days: ["{time} on the day before|{time}, {count} days before", "{time} Uhr am Vortag|{time} Uhr, {count} Tage vorher"],
  working_days: [
    "{time} on the working day before|{time}, {count} working days before",
    "{time} Uhr am Arbeitstag davor|{time} Uhr, {count} Arbeitstage vorher",
  ],
  office_days: [
    "{time} on the office day before|{time}, {count} office days before",
    "{time} Uhr am Bürotag davor|{time} Uhr, {count} Bürotage vorher",
  ],
  only: ["Trips {when}: {deadline}", "Fahrten {when}: {deadline}"],
  holiday: ["on holidays", "an Feiertagen"],
  from: ["from {time}", "ab {time} Uhr"],
  before: ["before {time}", "vor {time} Uhr"],
  endsAt: ["only to {place}", "nur bis {place}"],
  skips: ["not via {places}", "nicht über {places}"],
  afterMidnight: ["in the night after the days named", "in der Nacht nach den genannten Tagen"],
});
