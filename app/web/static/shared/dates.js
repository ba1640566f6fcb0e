// @ts-check
// Dates like "2030-05-17" and times like "25:30:00", as a network file has them. They are in no
// time zone; clock.js is for instants.

import { HOUR } from "./clock.js";
import { locale } from "./i18n.js";

export const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const A_MONDAY = "2024-01-01";
const DAY = 24 * HOUR;

/** @type {(date: string, days: number) => string} */
export const addDays = (date, days) =>
  new Date(Date.parse(date) + days * DAY).toISOString().slice(0, 10);

/** @type {(from: string, to: string) => number} */
export const daysBetween = (from, to) => (Date.parse(to) - Date.parse(from)) / DAY;

/** @param {string} date */
export const weekdayOf = (date) => WEEKDAYS[(new Date(date).getUTCDay() + 6) % 7];

/** @type {(date: string, options: Intl.DateTimeFormatOptions) => string} */
export const formatDate = (date, options) =>
  new Date(date).toLocaleDateString(locale, { ...options, timeZone: "UTC" });

/** @param {string} date */
export const dateText = (date) => formatDate(date, { dateStyle: "medium" });

/** The short name of one of `WEEKDAYS`. @param {string} weekday */
export const weekdayName = (weekday) =>
  formatDate(addDays(A_MONDAY, WEEKDAYS.indexOf(weekday)), { weekday: "short" });

/** A time of the service day as a clock shows it: 25:30:00 is 01:30. @param {string} time */
export const clockText = (time) =>
  String(Number(time.slice(0, 2)) % 24).padStart(2, "0") + time.slice(2, 5);

/** Leaves out seconds that are zero. @param {string} time */
export const shortClock = (time) => time.replace(/^(\d\d:\d\d):00$/, "$1");
