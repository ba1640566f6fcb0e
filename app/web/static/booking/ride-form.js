// Asks where, when and for how many.

import { passengerTypeFields } from "../money/passenger-types.js";
import { HOUR, now } from "../shared/clock.js";
import { form, submit } from "../shared/controls.js";
import { icon } from "../shared/dom.js";
import { maxTransfersField, wantedTransfers } from "./max-transfers.js";
import { partyIn, peopleFields } from "./party-fields.js";
import { stopPair } from "./stop-pair.js";
import { t } from "./texts.js";
import { timeFields, wantedTime } from "./time-fields.js";

export function rideForm(network, { onChange, onSubmit }) {
  const changed = () => onChange([origin.stop(), destination.stop()]);
  const stops = stopPair(network, changed);
  const { origin, destination } = stops;

  /** Taps on the map set the start, then the destination, then begin again. */
  function pick(stop) {
    if (origin.stop() && destination.stop()) {
      destination.choose(null);
      origin.choose(stop);
    } else (origin.stop() ? destination : origin).choose(stop);
  }

  function read(values) {
    const wishes = { ...wantedTime(network, values), ...wantedTransfers(values) };
    return { ...stops.read(), ...wishes, ...partyIn(network, values) };
  }

  const element = form(
    (values) => onSubmit(read(values)),
    stops.element,
    timeFields(network),
    peopleFields(),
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
