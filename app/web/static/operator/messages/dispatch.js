// @ts-check
// The API's errors about the day and the network, keyed by their cause. See shared/explain.js.

/** @type {Record<string, string[]>} */
export const dispatchMessages = {
  "vehicle {id} cannot take the ride and keep every promise": [
    "Bus {id} cannot take this ride and keep every promised time.",
    "Bus {id} kann diese Fahrt nicht übernehmen, ohne eine zugesagte Zeit zu verfehlen.",
  ],
  "no journey meets the new times": [
    "No ride meets the new times.",
    "Zu den neuen Zeiten passt keine Fahrt.",
  ],
  "the booking is not {status}": [
    "The booking is not a confirmed ride.",
    "Die Buchung ist keine bestätigte Fahrt.",
  ],
  "the passenger did not turn up": [
    "The passenger did not turn up.",
    "Der Fahrgast ist nicht erschienen.",
  ],
  "another vehicle has already set off for the ride": [
    "Another bus has already set off for this ride.",
    "Ein anderer Bus ist schon zu dieser Fahrt unterwegs.",
  ],
  "the ride has begun": ["The ride has already begun.", "Die Fahrt hat schon begonnen."],
  "the plan of {day} would break: {cause}": [
    "The plan of {day} does not allow this. {cause}",
    "Der Plan vom {day} lässt das nicht zu. {cause}",
  ],
  "the time zone cannot change while rides are accepted": [
    "The time zone cannot change while rides are booked.",
    "Die Zeitzone lässt sich nicht ändern, solange Fahrten gebucht sind.",
  ],
  "vehicle {id} has begun its day on line {line}": [
    "Bus {id} has begun its day on line {line}.",
    "Bus {id} hat seinen Tag auf Linie {line} begonnen.",
  ],
  "vehicle {id} has served or is bound for stop {stop}": [
    "Bus {id} has served a stop that would go, or is on its way there.",
    "Bus {id} hat eine wegfallende Haltestelle schon bedient oder ist dorthin unterwegs.",
  ],
  "vehicle {id} has begun runs that need its places and the order of its line": [
    "Bus {id} has begun rides that need its seats and the order of its line.",
    "Bus {id} hat Fahrten begonnen, die seine Plätze und den Verlauf seiner Linie brauchen.",
  ],
  "this would break the promise of {count} of the accepted rides ({rest}": [
    "This would break the promised times of booked rides ({count}). Please check the change again.",
    "Das würde die zugesagten Zeiten gebuchter Fahrten verfehlen ({count}). Bitte prüfen Sie die Änderung erneut.",
  ],
  "there is already a vehicle {id}": [
    "There is already a vehicle “{id}”.",
    "Ein Fahrzeug „{id}“ gibt es schon.",
  ],
  "there is no closure {id}": [
    "This closure has already been lifted.",
    "Diese Sperrung ist schon aufgehoben.",
  ],
  "there is no line {id}": ["There is no line “{id}”.", "Eine Linie „{id}“ gibt es nicht."],
  "there is no depot {id}": [
    "There is no depot “{id}”.",
    "Einen Betriebshof „{id}“ gibt es nicht.",
  ],
  "there is no calendar {id}": [
    "There is no calendar “{id}”.",
    "Einen Kalender „{id}“ gibt es nicht.",
  ],
  "there is no trip {id}": [
    "The timetable has no such trip.",
    "Diese Fahrt steht nicht im Fahrplan.",
  ],
  "trip {id} does not run on {day}": [
    "This trip does not run on {day}.",
    "Diese Fahrt verkehrt am {day} nicht.",
  ],
  "a cancelled trip has no delay": [
    "A cancelled trip has no delay.",
    "Eine ausgefallene Fahrt hat keine Verspätung.",
  ],
  "there is no token {id}": ["This access no longer exists.", "Diesen Zugang gibt es nicht mehr."],
  "is needed for a driver's token{rest}": [
    "A driver's access needs this.",
    "Ein Zugang für den Fahrdienst braucht diese Angabe.",
  ],
  "{id} appears twice{rest}": ["“{id}” appears twice.", "„{id}“ kommt doppelt vor."],
  "{id} is already a stop": ["“{id}” is already a stop.", "„{id}“ ist schon eine Haltestelle."],
  "must lie inside the shift and not overlap": [
    "Breaks must lie inside the shift and not overlap.",
    "Pausen müssen im Dienst liegen und dürfen sich nicht überschneiden.",
  ],
  "two shifts overlap on the same day": [
    "Two shifts overlap on the same day.",
    "Zwei Dienste überschneiden sich am selben Tag.",
  ],
  "a shift runs into a shift of the next day": [
    "A shift runs into a shift of the next day.",
    "Ein Dienst reicht in einen Dienst des nächsten Tages.",
  ],
  "must be after start": [
    "The end must be after the start.",
    "Das Ende muss nach dem Beginn liegen.",
  ],
  "end must be after start; write 01:30 on the next day as 25:30": [
    "The end must be after the start. Write 01:30 on the next day as 25:30.",
    "Das Ende muss nach dem Beginn liegen. Schreiben Sie 01:30 am Folgetag als 25:30.",
  ],
  "{time} is later than 48:00": ["{time} is later than 48:00.", "{time} ist später als 48:00."],
  "last_day is before first_day": [
    "The last day is before the first.",
    "Der letzte Tag liegt vor dem ersten.",
  ],
  "{day} is before the first day, {first}": [
    "The last day is before the first.",
    "Der letzte Tag liegt vor dem ersten.",
  ],
  "must be within {count} days from {day} on": [
    "Choose at most {count} days.",
    "Wählen Sie höchstens {count} Tage.",
  ],
  "give either a stop or a line": [
    "Choose either a stop or a line.",
    "Wählen Sie entweder eine Haltestelle oder eine Linie.",
  ],
  "give both lat and lon{rest}": [
    "Give both latitude and longitude.",
    "Geben Sie Breitengrad und Längengrad an.",
  ],
  "{zone} is not a time zone like Europe/Berlin": [
    "“{zone}” is not a time zone like Europe/Berlin.",
    "„{zone}“ ist keine Zeitzone wie Europe/Berlin.",
  ],
  "no travel time {way}: give coordinates or a matrix": [
    "A travel time is missing. Give every stop its coordinates.",
    "Eine Fahrzeit fehlt. Geben Sie jeder Haltestelle Koordinaten.",
  ],
  "the drive {way} takes more than a day": [
    "A drive takes more than a day. Check the coordinates.",
    "Eine Fahrt dauert länger als einen Tag. Prüfen Sie die Koordinaten.",
  ],
  "needs lat and lon for GTFS": ["GTFS needs its coordinates.", "GTFS braucht ihre Koordinaten."],
  "GTFS needs the operator's web address": [
    "GTFS needs the company's web address.",
    "GTFS braucht die Webadresse des Unternehmens.",
  ],
  "has no shift from {first} to {day}": [
    "No vehicle has a shift until {day}.",
    "Bis zum {day} hat kein Fahrzeug Dienst.",
  ],
  "no vehicle has a shift on that day": [
    "No vehicle has a shift on that day.",
    "An diesem Tag hat kein Fahrzeug Dienst.",
  ],
  "no trip runs on {rest}": [
    "No trip of the feed runs on that day.",
    "An diesem Tag verkehrt keine Fahrt des Feeds.",
  ],
  "need both RUFBUS_ROAD_SERVICE and RUFBUS_ROAD_URL": [
    "No routing service is set up. Import without road times.",
    "Es ist kein Routingdienst eingerichtet. Importieren Sie ohne dessen Fahrzeiten.",
  ],
  "List should have at least {count} item{rest}": [
    "At least 1 entry is needed.|At least {count} entries are needed.",
    "Mindestens 1 Eintrag ist nötig.|Mindestens {count} Einträge sind nötig.",
  ],
  "Extra inputs are not permitted": [
    "The file holds a field that is not known.",
    "Die Datei enthält ein unbekanntes Feld.",
  ],
  "the booking has just changed; read it again": [
    "The booking has just changed. Please open it again.",
    "Die Buchung hat sich gerade geändert. Bitte öffnen Sie sie erneut.",
  ],
  "there is no notice {id}": [
    "This call is no longer on the list.",
    "Dieser Anruf steht nicht mehr auf der Liste.",
  ],
  "there is no revision {id} of this network": [
    "There is no version {id} of this network.",
    "Von diesem Netz gibt es keinen Stand {id}.",
  ],
  "there are no holidays known for {rest}": [
    "No public holidays are known for {rest}.",
    "Für {rest} sind keine Feiertage bekannt.",
  ],
  "is missing; give a line, {rest}": [
    "Choose at least one line for this vehicle.",
    "Wählen Sie für dieses Fahrzeug mindestens eine Linie.",
  ],
  "sharing needs a network of at most {count} stops and depots, {rest}": [
    "Buses can serve several lines only in a network of up to {count} stops and depots.",
    "Busse können nur in einem Netz mit bis zu {count} Haltestellen und Betriebshöfen mehrere Linien bedienen.",
  ],
  "trip {id} runs from {from} back to {to} on a one-way line": [
    "Trip {id} runs from {from} back to {to}, but the line is one-way.",
    "Fahrt {id} fährt von {from} zurück nach {to}, die Linie hat aber nur eine Richtung.",
  ],
  "trip {id} calls at {stop}, which is not on the line": [
    "Trip {id} calls at {stop}, which is not on the line.",
    "Fahrt {id} hält in {stop}, das nicht auf der Linie liegt.",
  ],
  "needs {count} times, one for each of its stops": [
    "The trip needs {count} times, one for each of its stops.",
    "Die Fahrt braucht {count} Zeiten, für jede ihrer Haltestellen eine.",
  ],
  "{time} follows {before}; write 00:10 on the next day as 24:10": [
    "{time} follows {before}. Write 00:10 on the next day as 24:10.",
    "{time} folgt auf {before}. Schreiben Sie 00:10 am Folgetag als 24:10.",
  ],
  "{id} is already a stop or a group": [
    "There is already a stop or a group {id}.",
    "Eine Haltestelle oder Gruppe {id} gibt es schon.",
  ],
  "give either minutes, or days_before and at": [
    "Give the deadline either in minutes, or as days before and a time.",
    "Geben Sie die Frist entweder in Minuten an oder mit Tagen vorher und Uhrzeit.",
  ],
  "give either working_days or a calendar": [
    "Choose either working days or a calendar.",
    "Wählen Sie entweder Werktage oder einen Kalender.",
  ],
  "rides_before must be after rides_from": [
    "The period of the rides must end after it begins.",
    "Der Zeitraum der Fahrten muss nach seinem Beginn enden.",
  ],
};
