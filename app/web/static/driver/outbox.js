// The driver's reports. They are saved first and sent in order, whenever there is a signal.

import { now } from "../shared/clock.js";
import { randomId } from "../shared/dom.js";
import { recall, remember } from "../shared/storage.js";

// A schedule that was read before a report arrived does not show it yet.
const SHOWN_AFTER_SENDING_MS = 10_000;

export function createOutbox(name, { post, onRefused }) {
  const read = () => recall(name, []);
  const update = (id, change) =>
    remember(
      name,
      read().flatMap((entry) => (entry.event.id === id ? change(entry) : entry)),
    );
  const unsent = () => read().filter((entry) => !entry.sentAt);
  const recent = () =>
    read().filter(({ sentAt }) => !sentAt || sentAt + SHOWN_AFTER_SENDING_MS > now());
  let sending = Promise.resolve();

  /** `heldFor` leaves that many milliseconds to take the report back. */
  function add(report, heldFor = 0) {
    const event = { ...report, id: randomId(), at: new Date(now()).toISOString() };
    remember(name, [...recent(), { event, due: Date.now() + heldFor }]);
    return event.id;
  }

  async function sendDue() {
    for (let [next] = unsent(); next && next.due <= Date.now(); [next] = unsent()) {
      try {
        const held = (await post(next.event))?.events?.[0].held;
        update(next.event.id, (entry) => (held ? [] : { ...entry, sentAt: now() }));
      } catch (error) {
        if (error.isTemporary || error.status === 401) throw error;
        update(next.event.id, () => []); // it would block all reports behind it for ever
        onRefused(error);
      }
    }
  }

  return {
    add,
    takeBack: (id) => update(id, (entry) => (entry.due > Date.now() ? [] : entry)),
    release: () => remember(name, read().map((entry) => ({ ...entry, due: 0 }))),
    forget: (id) => update(id, () => []),
    newestUnsent: () => unsent().at(-1)?.event,
    send: () => (sending = sending.then(sendDue, sendDue)),
    waiting: () => unsent().length,
    events: () => recent().map((entry) => entry.event),
  };
}
