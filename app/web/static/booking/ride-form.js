// Asks where, when and for how many.

import { passengerTypeFields, passengerTypesIn } from "../money/passenger-types.js";
import { ApiError } from "../shared/api.js";
import { HOUR, now } from "../shared/clock.js";
import { form, stepper, submit } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { stopPicker } from "../shared/stop-picker.js";
import { placeSearch } from "./journeys.js";
import { maxTransfersField, wantedTransfers } from "./max-transfers.js";
import { t } from "./texts.js";
import { timeFields, wantedTime } from "./time-fields.js";

const MOST_PASSENGERS = 200;

export function rideForm(network, { onChange, onSubmit }) {
  const search = placeSearch(network);
  const changed = () => onChange([origin.stop(), destination.stop()]);
  const origin = stopPicker(t("from"), search, changed);
  const destination = stopPicker(t("to"), search, changed);

  function swap() {
    const [first, second] = [origin.stop(), destination.stop()];
    origin.choose(second);
    destination.choose(first);
  }

  /** Taps on the map set the start, then the destination, then begin again. */
  function pick(stop) {
    if (origin.stop() && destination.stop()) {
      destination.choose(null);
      origin.choose(stop);
    } else (origin.stop() ? destination : origin).choose(stop);
  }

  function read(values) {
    const [passengers, wheelchairs] = [Number(values.passengers), Number(values.wheelchairs)];
    if (origin.stop().id === destination.stop().id) throw new ApiError(422, t("invalid.sameStop"));
    if (wheelchairs > passengers) throw new ApiError(422, t("invalid.wheelchairs"));
    const ends = { origin: origin.stop().id, destination: destination.stop().id };
    const wishes = { ...wantedTime(network, values), ...wantedTransfers(values) };
    const party = { passengers, wheelchairs, passenger_types: passengerTypesIn(network, values) };
    return { ...ends, ...wishes, ...party };
  }

  const swapping = { type: "button", "aria-label": t("swap"), onclick: swap };
  const element = form(
    (values) => onSubmit(read(values)),
    h(
      "div.stop-pair",
      origin.element,
      destination.element,
      h("button.quiet.swap", swapping, icon("arrow-down-up")),
    ),
    timeFields(network),
    h(
      "div.columns",
      stepper(t("passengers"), { name: "passengers", value: 1, min: 1, max: MOST_PASSENGERS }),
      stepper(t("wheelchairs"), { name: "wheelchairs", value: 0, min: 0, max: MOST_PASSENGERS }),
    ),
    passengerTypeFields(network),
    (network.lines.size > 1 || network.timetable) && maxTransfersField(),
    submit("primary", icon("search"), t("find")),
  );
  element.addEventListener("input", changed);

  /** Takes a customer's usual ride, and leaves the keyboard on the first thing to ask for. */
  function prefill(usual) {
    const { clock } = network;
    const { passengers, wheelchairs, date, time } = element.elements;
    origin.choose(network.stops.get(usual.origin) ?? null);
    destination.choose(network.stops.get(usual.destination) ?? null);
    [passengers.value, wheelchairs.value] = [usual.passengers, usual.wheelchairs];
    time.value = usual.usual_time ?? time.value;
    if (date.value === clock.today() && time.value < clock.time(now())) {
      date.value = clock.isoDate(now() + 24 * HOUR);
    }
    const open = [origin, destination].find((picker) => !picker.stop());
    (open?.element.querySelector("input") ?? time).focus();
  }
  return { element, pick, prefill };
}
