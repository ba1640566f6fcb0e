// @ts-check
// The API's errors and notes about GTFS feeds, keyed by their English text. See shared/explain.js.

/** @type {Record<string, string[]>} */
export const feedMessages = {
  "is not a GTFS feed: it has no {rest}": [
    "This is not a complete GTFS feed.",
    "Das ist kein vollständiger GTFS-Feed.",
  ],
  "holds several feeds, in {rest}": [
    "The file holds several feeds. Upload one.",
    "Die Datei enthält mehrere Feeds. Laden Sie einen davon hoch.",
  ],
  "answered {count}": [
    "The server answered with status {count}.",
    "Der Server hat mit Status {count} geantwortet.",
  ],
  "no answer in time": ["The server did not answer in time.", "Der Server hat nicht rechtzeitig geantwortet."],
  "cannot reach {host}: {rest}": ["{host} cannot be reached.", "{host} ist nicht erreichbar."],
  "the answer is no GTFS-Realtime message": [
    "The answer is no GTFS-Realtime message.",
    "Die Antwort ist keine GTFS-Realtime-Meldung.",
  ],
  "no trip of the feed is in the timetable": [
    "No trip of the feed is in the timetable.",
    "Keine Fahrt des Feeds steht im Fahrplan.",
  ],
  "names no time zone": ["The feed names no time zone.", "Der Feed nennt keine Zeitzone."],
  "there is no route {route}; the feed has {rest}": [
    "The feed has no route “{route}”.",
    "Der Feed hat keine Linie „{route}“.",
  ],
  "gives no line{rest}": [
    "No line can be made from this feed.",
    "Aus diesem Feed lässt sich keine Linie bilden.",
  ],
  "gives {count} {kind}, and a network holds {most}; choose fewer routes": [
    "This is too much for one network. Choose fewer routes.",
    "Das ist zu viel für ein Netz. Wählen Sie weniger Linien.",
  ],
  "the feed has no trip with times": [
    "The feed has no trip with times.",
    "Der Feed hat keine Fahrt mit Uhrzeiten.",
  ],
  "The stops, lines, vehicles and rules of {id} are all replaced.": [
    "All stops, lines, vehicles and rules of the network are replaced.",
    "Alle Haltestellen, Linien, Fahrzeuge und Regeln des Netzes werden ersetzt.",
  ],
  "These lines have no service from today on: {rest}.": [
    "These lines have no service from today on: {rest}.",
    "Diese Linien verkehren ab heute nicht mehr: {rest}.",
  ],
  "The feed ended on {day}. Each line carries on with the weekly hours of its last weeks, without holidays.":
    [
      "The feed ended on {day}. Each line carries on with the weekly hours of its last weeks, without holidays.",
      "Der Feed endete am {day}. Jede Linie fährt mit den Zeiten ihrer letzten Wochen weiter, ohne Feiertage.",
    ],
  "Route {route} has {count} stops, and is cut in parts.": [
    "Route {route} has {count} stops, and is cut in parts.",
    "Linie {route} hat {count} Haltestellen und wird geteilt.",
  ],
  "Line {line}: the order of its {count} stops is proposed from the geography.": [
    "Line {line}: the order of its {count} stops is proposed from the geography.",
    "Linie {line}: Die Reihenfolge ihrer {count} Haltestellen ist nach der Lage vorgeschlagen.",
  ],
  "Routes {routes} serve the same stops. They share line {line}, and each brings its vehicles and hours.":
    [
      "Routes {routes} serve the same stops. They share line {line}, and each brings its vehicles and hours.",
      "Die Linien {routes} bedienen dieselben Haltestellen. Sie werden zur Linie {line}, mit allen Fahrzeugen und Zeiten.",
    ],
  "{count} printed trips are kept. Each runs only as far as it is booked, and leaves at most {minutes} min late.":
    [
      "Printed trips: {count}. Each runs only as far as it is booked, and leaves at most {minutes} min late.",
      "Fahrplanfahrten: {count}. Jede fährt nur so weit, wie sie gebucht ist, und höchstens {minutes} Min. später als gedruckt.",
    ],
  "Trips of route {routes} run at fixed times for those who phone ahead. To keep those times, import with --timetabled.":
    [
      "Trips of route {routes} run at fixed times for those who phone ahead. To keep those times, tick “Keep the printed trips”.",
      "Fahrten der Linie {routes} finden nach Anmeldung zu festen Zeiten statt. Wählen Sie „Fahrplanfahrten übernehmen“, um diese Zeiten zu behalten.",
    ],
  "Line {line} has no vehicle, so no one can book its trips.": [
    "Line {line} has no vehicle, so no one can book its trips.",
    "Linie {line} hat kein Fahrzeug, daher kann niemand ihre Fahrten buchen.",
  ],
  "Line {line}: no shift covers trip {trips} with the drive from the depot.": [
    "Line {line}: no shift covers trip {trips} with the drive from the depot.",
    "Linie {line}: Keine Schicht deckt Fahrt {trips} samt der Anfahrt vom Betriebshof ab.",
  ],
  "Line {line}: trip {trips} is printed faster than a vehicle can drive.": [
    "Line {line}: trip {trips} is printed faster than a vehicle can drive.",
    "Linie {line}: Fahrt {trips} ist schneller geplant, als ein Fahrzeug fahren kann.",
  ],
  "Line {line} is new.": ["Line {line} is new.", "Linie {line} ist neu."],
  "Line {line} has no times, and stays as it is.": [
    "Line {line} has no times, and stays as it is.",
    "Linie {line} hat keine Zeiten und bleibt, wie sie ist.",
  ],
  "Line {line} is a branch of route {route}.": [
    "Line {line} is a branch of route {route}.",
    "Linie {line} ist ein Ast der Linie {route}.",
  ],
  "Route {route} is no bus route ({rest}": [
    "Route {route} is no bus route.",
    "Linie {route} ist keine Buslinie.",
  ],
  "{count} vehicle(s) with {seats} seats and {wheelchairs} wheelchair place(s) serve all lines, based at {stop}. They work whenever any line does, and every line can be booked in those hours.":
    [
      "Vehicles for all lines: {count}, based at {stop}. Seats: {seats}. Wheelchair places: {wheelchairs}. They work whenever any line does, and every line can be booked in those hours.",
      "Fahrzeuge für alle Linien: {count}, mit Standort {stop}. Sitzplätze: {seats}. Rollstuhlplätze: {wheelchairs}. Sie fahren, solange irgendeine Linie fährt, und in dieser Zeit ist jede Linie buchbar.",
    ],
  "Each line has {count} vehicle(s) with {seats} seats and {wheelchairs} wheelchair place(s), based at its first stop.":
    [
      "Vehicles on each line: {count}, based at its first stop. Seats: {seats}. Wheelchair places: {wheelchairs}.",
      "Fahrzeuge je Linie: {count}, mit Standort an der ersten Haltestelle. Sitzplätze: {seats}. Rollstuhlplätze: {wheelchairs}.",
    ],
  "{platforms} platforms became {count} stops: {rest}": [
    "{platforms} platforms that belong together became {count} stops.",
    "Aus {platforms} zusammengehörenden Steigen wurden {count} Haltestellen.",
  ],
  "A timetabled line works from its first trip to its last, {rest}": [
    "A line works from its first trip to its last, plus the drives from and to its first stop. Unless it is a loop, it runs both ways.",
    "Eine Linie verkehrt von ihrer ersten bis zur letzten Fahrt, zuzüglich An- und Rückfahrt. Außer als Ring fährt sie in beide Richtungen.",
  ],
  "All lines need the feed's longest notice, {count} min.": [
    "All lines need the feed's longest notice, {count} min.",
    "Für alle Linien gilt die längste Anmeldefrist des Feeds, {count} Minuten.",
  ],
  "Travel times of {count} line(s) are those of the timetable.": [
    "The travel times of 1 line are those of the timetable.|The travel times of {count} lines are those of the timetable.",
    "Die Fahrzeiten von 1 Linie stammen aus dem Fahrplan.|Die Fahrzeiten von {count} Linien stammen aus dem Fahrplan.",
  ],
  "Travel times of {count} line(s) are estimated from coordinates: {rest}": [
    "The travel times of 1 line are estimated from coordinates.|The travel times of {count} lines are estimated from coordinates.",
    "Die Fahrzeiten von 1 Linie sind aus Koordinaten geschätzt.|Die Fahrzeiten von {count} Linien sind aus Koordinaten geschätzt.",
  ],
  "Travel times are those of a car, from {service} ({rest}": [
    "Travel times are those of a car, from {service}.",
    "Die Fahrzeiten sind die eines Pkw, laut {service}.",
  ],
  "Line {line}: {count} ways are unknown and keep their times.": [
    "Line {line}: {count} ways are unknown and keep their times.",
    "Linie {line}: {count} Wege sind unbekannt und behalten ihre Zeiten.",
  ],
  "No road was found near {rest}.": [
    "No road was found near {rest}.",
    "Keine Straße gefunden bei {rest}.",
  ],

  "a line without travel times (route {route}: {rest}": [
    "Route {route} has no travel times.",
    "Linie {route} hat keine Fahrzeiten.",
  ],
  "is not UTF-8 ({cause})": ["Not in UTF-8. {cause}", "Nicht in UTF-8. {cause}"],
  "an empty or repeated stop_id ({cause})": [
    "A stop's number is empty or repeated. {cause}",
    "Die Nummer einer Haltestelle fehlt oder ist doppelt. {cause}",
  ],
  "an unknown parent_station was ignored ({cause})": [
    "An unknown station was ignored. {cause}",
    "Eine unbekannte Station wurde übergangen. {cause}",
  ],
  "is kept without valid coordinates ({cause})": [
    "A stop is kept without coordinates. {cause}",
    "Eine Haltestelle bleibt ohne Koordinaten. {cause}",
  ],
  "a repeated trip_id ({cause})": [
    "A trip's number is repeated. {cause}",
    "Die Nummer einer Fahrt ist doppelt. {cause}",
  ],
  "the route is not in routes.txt ({cause})": [
    "The route is not known. {cause}",
    "Die Linie ist unbekannt. {cause}",
  ],
  "the service is in no calendar ({cause})": [
    "The days of service are not known. {cause}",
    "Die Verkehrstage sind unbekannt. {cause}",
  ],
  "the stop is not in stops.txt ({cause})": [
    "The stop is not known. {cause}",
    "Die Haltestelle ist unbekannt. {cause}",
  ],
  "the trip is not in trips.txt ({cause})": [
    "The trip is not known. {cause}",
    "Die Fahrt ist unbekannt. {cause}",
  ],
  "is no readable collection of features ({cause})": [
    "The areas cannot be read. {cause}",
    "Die Gebiete sind nicht lesbar. {cause}",
  ],
  "is no polygon with an id ({cause})": [
    "An area cannot be read. {cause}",
    "Ein Gebiet ist nicht lesbar. {cause}",
  ],
  "no time window ({cause})": [
    "A trip has no hours. {cause}",
    "Einer Fahrt fehlen die Zeiten. {cause}",
  ],
  "it serves only one station ({cause})": [
    "A trip serves only one stop. {cause}",
    "Eine Fahrt bedient nur eine Haltestelle. {cause}",
  ],
  "it allows no ride between two stops ({cause})": [
    "A trip allows no ride between two stops. {cause}",
    "Eine Fahrt nimmt zwischen keinen zwei Haltestellen Fahrgäste mit. {cause}",
  ],
  "it takes over 12 hours ({cause})": [
    "A trip takes over 12 hours. {cause}",
    "Eine Fahrt dauert über 12 Stunden. {cause}",
  ],
  "no coordinates ({cause})": ["Coordinates are missing. {cause}", "Koordinaten fehlen. {cause}"],
  "fewer than two stops in its areas; rides from door to door are not offered ({cause})": [
    "Rides from door to door are not offered. {cause}",
    "Fahrten von Tür zu Tür werden nicht angeboten. {cause}",
  ],
  "the areas of a trip that also has timed stops ({cause})": [
    "The areas of a trip with timed stops are left out. {cause}",
    "Die Gebiete einer Fahrt mit festen Halten entfallen. {cause}",
  ],
  "no usable trip on any day ({cause})": [
    "A route has no usable trip. {cause}",
    "Eine Linie hat keine verwendbare Fahrt. {cause}",
  ],
  "no valid date or exception_type ({cause})": [
    "An exception is not valid. {cause}",
    "Eine Ausnahme ist ungültig. {cause}",
  ],
  "no valid start_date and end_date ({cause})": [
    "A period is not valid. {cause}",
    "Ein Zeitraum ist ungültig. {cause}",
  ],
  "a weekday that is neither 0 nor 1 ({cause})": [
    "A weekday is marked with neither 0 nor 1. {cause}",
    "Ein Wochentag ist weder mit 0 noch mit 1 markiert. {cause}",
  ],
  "no valid stop_sequence ({cause})": [
    "The order of stops is not valid. {cause}",
    "Die Reihenfolge der Halte ist ungültig. {cause}",
  ],
  "fewer than two stops with a time ({cause})": [
    "A trip has fewer than two stops with a time. {cause}",
    "Eine Fahrt hat weniger als zwei Halte mit Uhrzeit. {cause}",
  ],
  "stops without a time at a trip's end ({cause})": [
    "Stops at a trip's end have no time. {cause}",
    "Halte am Ende einer Fahrt haben keine Uhrzeit. {cause}",
  ],
  "blank times were interpolated ({cause})": [
    "Blank times were estimated. {cause}",
    "Fehlende Uhrzeiten wurden geschätzt. {cause}",
  ],
  "the times run backwards ({cause})": [
    "The times run backwards. {cause}",
    "Die Uhrzeiten laufen rückwärts. {cause}",
  ],
  "times that step back or wrap at midnight ({cause})": [
    "Times that step back were corrected. {cause}",
    "Zurückspringende Uhrzeiten wurden berichtigt. {cause}",
  ],
  "no valid period or headway ({cause})": [
    "A frequency is not valid. {cause}",
    "Ein Takt ist ungültig. {cause}",
  ],
  "row {id}": ["Row {id}.", "Zeile {id}."],
  "row {id} and {count} more": ["Row {id} and {count} more.", "Zeile {id} und {count} weitere."],
  "trip {id}": ["Trip {id}.", "Fahrt {id}."],
  "trip {id} and {count} more": ["Trip {id} and {count} more.", "Fahrt {id} und {count} weitere."],
  "route {id}": ["Route {id}.", "Linie {id}."],
  "route {id} and {count} more": [
    "Route {id} and {count} more.",
    "Linie {id} und {count} weitere.",
  ],
  "stop {id}": ["Stop {id}.", "Haltestelle {id}."],
  "stop {id} and {count} more": [
    "Stop {id} and {count} more.",
    "Haltestelle {id} und {count} weitere.",
  ],
};
