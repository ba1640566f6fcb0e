// @ts-check
// Public holidays by region, and calendars for what does not hold every week.

import { checkbox, field, form, select } from "../../../shared/controls.js";
import { weekdayName, WEEKDAYS } from "../../../shared/dates.js";
import { h } from "../../../shared/dom.js";
import { language, locale } from "../../../shared/i18n.js";
import { load, notice } from "../../../shared/states.js";
import { addCalendar, daysText, isCalendarUsed, ownCalendars } from "../days.js";
import {
  addButton,
  boxed,
  choice,
  datesField,
  grid,
  includeDates,
  memberBox,
  part,
  textField,
  word,
} from "../fields.js";
import { removeItem } from "../removals.js";
import { t } from "../texts.js";

/**
 * @typedef {import("../fields.js").Editor} Editor
 * @typedef {{ date: string, local: boolean }} Holiday
 */

const COUNTRIES = "DE AT CH LI LU BE NL DK PL CZ SK HU SI IT FR ES PT GB IE SE NO FI US CA AU NZ"
  .split(" ");

/** @param {Editor} editor */
function regionForm({ file, desk: { api }, shown, redraw }) {
  const names = new Intl.DisplayNames(locale, { type: "region" });
  const countries = COUNTRIES.map((code) => [code, names.of(code) ?? code]);
  const country = shown.country ?? COUNTRIES[0];
  const regions = h("div");
  load(regions, async () => {
    /** @type {{ id: string, name: string }[]} */
    const found = await api.get("/v1/public-holidays/regions", { country });
    const options = [["", t("holidays.national")], ...found.map(({ id, name }) => [id, name])];
    return field(t("holidays.region"), select({ name: "region" }, options, shown.region));
  }, { quiet: true });

  /** @param {{ region?: string, local?: string }} values */
  async function add({ region, local }) {
    /** @type {Holiday[]} */
    const found = await api.get("/v1/public-holidays", { country, region, language });
    includeDates(file.holidays, found.filter((day) => local || !day.local).map((day) => day.date));
    shown.region = region;
    redraw();
  }
  return form(
    add,
    grid(
      choice(
        t("holidays.country"),
        countries,
        country,
        (code) => ((shown.country = code), redraw()),
      ),
      regions,
    ),
    checkbox(t("holidays.local"), { name: "local" }),
    h("div", h("button.small", { type: "submit" }, t("holidays.add"))),
  );
}

/** @param {Editor} editor @param {import("../network-file.js").Calendar} calendar */
function calendarForm(editor, calendar) {
  const { file, shown } = editor;
  const remove = () =>
    isCalendarUsed(file, calendar.id)
      ? (shown.usedCalendar = calendar.id)
      : removeItem(file.calendars, calendar);
  return boxed(
    editor,
    daysText(file, calendar.id),
    remove,
    shown.usedCalendar === calendar.id && notice("bad", t("calendar.used")),
    h(
      "div.row.weekdays",
      WEEKDAYS.map((day) => memberBox(weekdayName(day), calendar.weekdays, day)),
    ),
    grid(["first_day", "last_day"].map((key) => textField(calendar, key, { type: "date" }))),
    datesField(editor, word("added"), calendar.added),
    file.holidays.length > 0 &&
      h(
        "div",
        addButton(editor, t("calendar.holidays"), () => includeDates(calendar.added, file.holidays)),
      ),
    datesField(editor, word("removed"), calendar.removed),
  );
}

/** @param {Editor} editor */
export function calendarsStep(editor) {
  const { file, shown, redraw } = editor;
  const own = ownCalendars(file);
  const calendar = own.find(({ id }) => id === shown.calendar) ?? own[0];
  const options = own.map(({ id }) => [id, daysText(file, id)]);
  return [
    part(
      word("holidays"),
      t("holidays.help"),
      regionForm(editor),
      datesField(editor, t("holidays.day"), file.holidays),
    ),
    part(
      word("calendars"),
      t("calendars.help"),
      own.length > 1 &&
        choice(word("calendar"), options, calendar.id, (id) => ((shown.calendar = id), redraw())),
      calendar && calendarForm(editor, calendar),
      h("div", addButton(editor, t("calendar.add"), () => (shown.calendar = addCalendar(file)))),
    ),
  ];
}
