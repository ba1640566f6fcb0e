// The schedule as it stands once the driver's own latest reports are counted in.

const PROGRESS = ["planned", "heading", "arrived", "departed"];

export function withReports(schedule, allEvents) {
  const events = allEvents.filter((event) => event.date === schedule.date);
  const absent = new Set(events.filter((e) => e.type === "no_show").map((e) => e.booking));
  const present = (riders) => riders.filter((rider) => !absent.has(rider));

  function stateOf(visit) {
    const reported = events.filter((event) => event.visit === visit.id).map((event) => event.type);
    return PROGRESS.findLast((state) => state === visit.state || reported.includes(state));
  }

  const visits = schedule.visits
    .map((visit) => ({
      ...visit,
      state: stateOf(visit),
      board: present(visit.board),
      alight: present(visit.alight),
    }))
    .filter((visit) => visit.state !== "planned" || visit.board.length + visit.alight.length > 0);
  const lastRepair = events.findLast((event) => ["breakdown", "repaired"].includes(event.type));
  return {
    ...schedule,
    broken_down: lastRepair ? lastRepair.type === "breakdown" : schedule.broken_down,
    ahead: visits.slice(visits.findLastIndex((visit) => visit.state === "departed") + 1),
  };
}
