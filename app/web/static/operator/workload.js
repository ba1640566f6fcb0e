// What each vehicle carries when, worked out from the legs of the day's bookings.

/** Maps a vehicle's id to its legs, each with its `booking`, and `from` and `to` as numbers. */
export function legsByVehicle(bookings) {
  const byVehicle = new Map();
  for (const booking of bookings) {
    booking.legs.forEach((leg, index) => {
      const times = { from: Date.parse(leg.depart), to: Date.parse(leg.arrive) };
      const changes = {
        comesFrom: !leg.seated && booking.legs[index - 1]?.vehicle,
        goesOn: !booking.legs[index + 1]?.seated && booking.legs[index + 1]?.vehicle,
      };
      if (!byVehicle.has(leg.vehicle)) byVehicle.set(leg.vehicle, []);
      byVehicle.get(leg.vehicle).push({ ...leg, ...times, ...changes, booking });
    });
  }
  for (const legs of byVehicle.values()) legs.sort((a, b) => a.from - b.from);
  return byVehicle;
}

/** Groups a vehicle's sorted legs into runs, from empty to empty. */
export function runsOf(legs) {
  const runs = [];
  for (const leg of legs) {
    const run = runs.at(-1);
    if (run && leg.from < run.to) {
      run.legs.push(leg);
      run.to = Math.max(run.to, leg.to);
    } else runs.push({ from: leg.from, to: leg.to, legs: [leg] });
  }
  return runs;
}

/** The people on board from each moment at which their number changes. */
export function loadSteps(legs) {
  const changes = legs.flatMap(({ from, to, booking }) => [
    [from, booking.passengers],
    [to, -booking.passengers],
  ]);
  changes.sort(([a, byA], [b, byB]) => a - b || byA - byB);
  let people = 0;
  return changes.map(([at, by]) => ({ at, people: (people += by) }));
}
