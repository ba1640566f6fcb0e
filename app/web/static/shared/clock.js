// Times as the network's own clocks show them, wherever the browser is.

import { locale } from "./i18n.js";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

let skew = 0;

/** The server's time. A phone whose clock is wrong must not book or report by it. */
export const now = () => Date.now() + skew;

export function followServerTime(dateHeader) {
  const difference = Date.parse(dateHeader) - Date.now();
  if (!Number.isNaN(difference)) skew = Math.abs(difference) > MINUTE / 2 ? difference : 0;
}

export const minutesBetween = (from, to) => Math.round((new Date(to) - new Date(from)) / MINUTE);

export function createClock(timeZone) {
  const formatter = (tag, options) => {
    const format = new Intl.DateTimeFormat(tag, { timeZone, ...options });
    return (moment) => format.format(new Date(moment));
  };
  const time = formatter(locale, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  const day = formatter(locale, { weekday: "short", day: "numeric", month: "short" });
  const isoDate = formatter("sv-SE", { dateStyle: "short" }); // Swedish dates are ISO dates
  return {
    time,
    day,
    isoDate,
    dayAndTime: (moment) => `${day(moment)}, ${time(moment)}`,
    span: (from, to) => (time(from) === time(to) ? time(from) : `${time(from)}–${time(to)}`),
    today: () => isoDate(now()),
  };
}
