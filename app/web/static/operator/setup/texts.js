// @ts-check
// The words of setting up. The names of a network's fields are in texts/changes.js.

import { translator } from "../../shared/i18n.js";

export const t = translator({
  steps: ["Steps", "Schritte"],
  step: ["Step", "Schritt"],
  next: ["Next", "Weiter"],
  add: ["Add", "Hinzufügen"],
  remove: ["Remove {name}", "{name} entfernen"],
  save: ["Check and save", "Prüfen und speichern"],
  saved: ["Everything is saved.", "Alles ist gespeichert."],
  unsaved: ["Not saved yet.", "Noch nicht gespeichert."],
  discard: ["Discard changes", "Änderungen verwerfen"],
  "discard.question": [
    "What you have entered since the last save is lost.",
    "Ihre Eingaben seit dem letzten Speichern gehen verloren.",
  ],
  another: ["Set up another network", "Weiteres Netz einrichten"],
  toNetwork: ["Back to {name}", "Zurück zu {name}"],
  inMinutes: ["{label} (min)", "{label} (Min.)"],
  "clock.help": [
    "Write times like 06:30. Half past one the same night is 25:30.",
    "Uhrzeiten wie 06:30. Halb zwei in derselben Nacht ist 25:30.",
  ],
  conflict: ["Someone else has saved meanwhile", "Inzwischen hat jemand anderes gespeichert"],
  "conflict.help": [
    "You both changed the following. Choose what holds. All other changes of you both are kept.",
    "Folgendes haben Sie beide geändert. Wählen Sie, was gilt. Alle übrigen Änderungen von beiden bleiben erhalten.",
  ],
  "conflict.part": [
    "What this form edits was changed after you opened it. Next you see what your entries would replace.",
    "Der Inhalt dieses Formulars wurde geändert, nachdem Sie es geöffnet haben. Als Nächstes sehen Sie, was Ihre Eingaben ersetzen würden.",
  ],
  "conflict.mine": ["Mine:", "Meine Fassung:"],
  "conflict.theirs": ["Theirs:", "Andere Fassung:"],
  "conflict.gone": ["removed", "entfernt"],
  "gap.stops": [
    "A network needs at least two stops.",
    "Ein Netz braucht mindestens zwei Haltestellen.",
  ],
  "gap.lines": ["Add a line first.", "Legen Sie zuerst eine Linie an."],
  "gap.line": ["{name} needs at least two stops.", "{name} braucht mindestens zwei Haltestellen."],
  "gap.trip": [
    "On {name}, the times of the {time} trip run backwards.",
    "Auf {name} laufen die Zeiten der Fahrt um {time} rückwärts.",
  ],
  "gap.shift": [
    "{name} has a shift that ends before it begins. Write 01:30 in the night as 25:30.",
    "Ein Dienst von {name} endet vor seinem Beginn. Schreiben Sie 01:30 in der Nacht als 25:30.",
  ],
  "gap.shift.here": [
    "The end must be after the start.",
    "Das Ende muss nach dem Beginn liegen.",
  ],
  "gap.break.here": ["Each break must lie inside the shift.", "Jede Pause muss im Dienst liegen."],
  "gap.break": [
    "{name} has a break that does not fit into its shift.",
    "Eine Pause von {name} passt nicht in ihren Dienst.",
  ],
  "gap.hours": [
    "{name} has hours that end before they begin. Write 01:30 in the night as 25:30.",
    "Eine Bedienzeit von {name} endet vor ihrem Beginn. Schreiben Sie 01:30 in der Nacht als 25:30.",
  ],
  "gap.vehicles": ["Add at least one bus.", "Legen Sie mindestens einen Bus an."],
  "gap.vehicle": ["{name} serves no line.", "{name} bedient keine Linie."],
  "gap.pair": [
    "Each ban needs a stop under “From”.",
    "Jedes Verbot braucht eine Haltestelle unter „Von“.",
  ],
  "gap.name": ["Give the service a name.", "Geben Sie dem Angebot einen Namen."],

  "step.start": ["Start", "Start"],
  "step.start.help": [
    "A few steps lead to your first booking. Where do your stops come from?",
    "Wenige Schritte führen zur ersten Buchung. Woher kommen Ihre Haltestellen?",
  ],
  "start.map": ["From the map", "Von der Karte"],
  "start.map.help": [
    "You need no file. Each click places a stop.",
    "Sie brauchen keine Datei. Jeder Klick setzt eine Haltestelle.",
  ],
  "start.map.go": ["Place stops", "Haltestellen setzen"],
  "start.table": ["From a spreadsheet", "Aus einer Tabelle"],
  "start.table.help": [
    "One row for each stop, with its name and coordinates, and its line if you like.",
    "Eine Zeile je Haltestelle mit Name und Koordinaten, auf Wunsch mit Linie.",
  ],
  "start.table.file": ["Spreadsheet (CSV or Excel)", "Tabelle (CSV oder Excel)"],
  "start.table.go": ["Read the spreadsheet", "Tabelle einlesen"],
  "start.table.notes": ["Notes on the spreadsheet", "Hinweise zur Tabelle"],
  "start.feed": ["From a timetable feed", "Aus einem Fahrplan-Feed"],
  "start.feed.help": [
    "Your transport association can give you a GTFS file. You choose its routes.",
    "Eine GTFS-Datei erhalten Sie bei Ihrem Verkehrsverbund. Die Linien wählen Sie aus.",
  ],

  "step.stops": ["Stops", "Haltestellen"],
  "step.stops.help": [
    "Click the map to place a stop, and drag one to move it. You can also type its coordinates.",
    "Ein Klick auf die Karte setzt eine Haltestelle, Ziehen verschiebt sie. Sie können die Koordinaten auch eintippen.",
  ],
  "map.blank": [
    "No background map is set up. Type the coordinates of your first stop, and the map moves there.",
    "Es ist keine Hintergrundkarte eingerichtet. Tippen Sie die Koordinaten der ersten Haltestelle ein, dann springt die Karte dorthin.",
  ],
  "stops.count": ["1 stop|{count} stops", "1 Haltestelle|{count} Haltestellen"],
  "stop.numbered": ["Stop {number}", "Haltestelle {number}"],
  "stop.add": ["Add a stop", "Haltestelle hinzufügen"],
  "stop.otherNames": ["Also known as (separate with ;)", "Auch bekannt als (mit ; trennen)"],
  "stop.position.help": [
    "You can paste both at once from an online map, like 49.95, 10.55.",
    "Sie können beide zusammen aus einer Online-Karte einfügen, etwa 49.95, 10.55.",
  ],
  "stop.noLine": [
    "It can be booked once it is on a line.",
    "Buchbar ist sie, sobald sie an einer Linie liegt.",
  ],
  "depots.help": [
    "Buses start and end their shifts at a depot or at a stop.",
    "Busse beginnen und beenden ihren Dienst an einem Betriebshof oder einer Haltestelle.",
  ],
  "depot.add": ["Add a depot", "Betriebshof hinzufügen"],

  "step.lines": ["Lines", "Linien"],
  "step.lines.help": [
    "A bus serves a line's stops in their order. Passengers change where lines share a stop.",
    "Ein Bus bedient die Haltestellen einer Linie der Reihe nach. An gemeinsamen Haltestellen kann man umsteigen.",
  ],
  "line.add": ["Add a line", "Linie hinzufügen"],
  "line.course": ["Stops in order", "Haltestellenfolge"],
  "line.nextStop": ["Further stop", "Weitere Haltestelle"],
  "line.up": ["Move {name} up", "{name} nach oben"],
  "line.down": ["Move {name} down", "{name} nach unten"],
  drive: ["Drive times", "Fahrzeiten"],
  "drive.help": [
    "In minutes, without the time at stops. An empty one is estimated. A bus that knows a quicker way takes it.",
    "In Minuten, ohne Haltezeit. Leere Felder werden geschätzt. Ist ein schnellerer Weg bekannt, gilt dieser.",
  ],
  "drive.hop": ["Between", "Abschnitt"],
  "drive.out": ["Out", "Hin"],
  "drive.back": ["Back", "Zurück"],
  "hours.help": [
    "Without hours, the line can be booked whenever one of its buses works.",
    "Ohne Bedienzeiten ist die Linie buchbar, solange einer ihrer Busse im Dienst ist.",
  ],
  "hours.add": ["Add hours", "Bedienzeit hinzufügen"],

  "step.trips": ["Printed trips", "Fahrplanfahrten"],
  "step.trips.help": [
    "Optional. On a line with printed trips, rides leave only at their times.",
    "Bei Bedarf. Auf einer Linie mit Fahrplanfahrten wird nur zu deren Zeiten gefahren.",
  ],
  "trips.none": [
    "This line has no printed trips, so it runs at the times that passengers ask for.",
    "Diese Linie hat keine Fahrplanfahrten und fährt daher zur Wunschzeit.",
  ],
  "trips.count": ["1 trip|{count} trips", "1 Fahrt|{count} Fahrten"],
  "trip.new": ["New trip", "Neue Fahrt"],
  "trip.leavesAt": ["Leaves at", "Abfahrt um"],
  "trip.from": ["From {name}", "Ab {name}"],
  "trip.copy": ["Like the trip below", "Wie die Fahrt unten"],
  "trip.times": ["Times of the trip", "Zeiten der Fahrt"],
  "trip.stop": ["Stop", "Haltestelle"],
  "trip.arrival": ["Arrival", "Ankunft"],
  "trip.departure": ["Departure", "Abfahrt"],
  "trip.noBoarding": ["No boarding", "Kein Einstieg"],
  "trip.noAlighting": ["No alighting", "Kein Ausstieg"],
  "trip.skip": ["Leave out", "Auslassen"],
  "trip.addArrivals": ["Separate arrival times", "Eigene Ankunftszeiten"],

  "step.vehicles": ["Buses and shifts", "Busse und Dienste"],
  "step.vehicles.help": [
    "How many buses do you have, and when do they work? A new bus starts as a copy of the one shown.",
    "Wie viele Busse haben Sie, und wann fahren sie? Ein neuer Bus beginnt als Kopie des gezeigten.",
  ],
  "vehicle.add": ["Add a bus", "Bus hinzufügen"],
  "vehicle.allLines": ["All lines", "Alle Linien"],
  "vehicle.firstStop": ["First stop of its line", "Anfang der Linie"],
  "vehicle.own": ["None", "Keines"],
  "vehicle.owner": [
    "Contractor, number plate and rates",
    "Subunternehmen, Kennzeichen und Vergütung",
  ],
  "vehicle.rates.help": [
    "Leave them empty to use the contractor's rates.",
    "Ohne Angaben gelten die Sätze des Subunternehmens.",
  ],
  "shift.numbered": ["Shift {number}", "Dienst {number}"],
  "shift.add": ["Add a shift", "Dienst hinzufügen"],
  "break.add": ["Add a break", "Pause hinzufügen"],
  "break.from": ["Break from", "Pause von"],
  "break.until": ["Break until", "Pause bis"],
  days: ["Days", "Verkehrstage"],
  "days.weekly": ["Every week on", "Jede Woche am"],
  "days.daily": ["daily", "täglich"],

  "step.calendars": ["Holidays", "Feiertage"],
  "step.calendars.help": [
    "Say on which days the weekly shifts and trips do not hold.",
    "Legen Sie fest, an welchen Tagen die wöchentlichen Dienste und Fahrten nicht gelten.",
  ],
  "holidays.help": [
    "Nothing runs on a holiday, unless its calendar adds that day.",
    "An Feiertagen fährt nur, wessen Kalender den Tag zusätzlich nennt.",
  ],
  "holidays.country": ["Country", "Land"],
  "holidays.region": ["Region", "Bundesland oder Region"],
  "holidays.national": ["National holidays only", "Nur landesweite Feiertage"],
  "holidays.local": [
    "Also those that only some municipalities keep",
    "Auch solche, die nur in manchen Gemeinden gelten",
  ],
  "holidays.add": ["Add the next five years' holidays", "Feiertage für fünf Jahre eintragen"],
  "holidays.day": ["A further day", "Weiterer Tag"],
  "dates.until": ["Last day, if several", "Letzter Tag, falls mehrere"],
  "dates.last": ["{label}: last day, if several", "{label}: letzter Tag, falls mehrere"],
  "calendars.help": [
    "For school days, a season or service on holidays. Choose the calendar in a shift or a trip.",
    "Für Schultage, eine Saison oder Feiertagsverkehr. Den Kalender wählen Sie im Dienst oder in der Fahrt.",
  ],
  "calendar.add": ["Add a calendar", "Kalender hinzufügen"],
  "calendar.numbered": ["Calendar {number}", "Kalender {number}"],
  "calendar.holidays": ["Also on all holidays", "Auch an allen Feiertagen"],
  "calendar.used": [
    "A shift, trip, line or deadline still uses this calendar.",
    "Ein Dienst, eine Fahrt, eine Linie oder eine Frist nutzt diesen Kalender noch.",
  ],

  "step.rules": ["Rules", "Regeln"],
  "step.rules.help": [
    "Who may book, and until when? The folded settings suit most services as they are.",
    "Wer darf buchen, und bis wann? Die eingeklappten Werte passen für die meisten Angebote.",
  ],
  "rule.public": [
    "Anyone may book on the public page",
    "Jeder darf auf der öffentlichen Seite buchen",
  ],
  "rule.confirmed": [
    "Passengers first confirm their phone or email with a code",
    "Fahrgäste bestätigen zuerst Telefon oder E-Mail mit einem Code",
  ],
  "rule.noNewTransfers": [
    "An accepted ride gains no further transfer",
    "Eine zugesagte Fahrt erhält keinen weiteren Umstieg",
  ],
  "rules.promises": ["What passengers are promised", "Zusagen an Fahrgäste"],
  "rules.notice.help": [
    "Notice is how long before the ride it must be booked. A cancellation within the other span counts as late in the customer's record.",
    "Die Anmeldefrist sagt, wie lange vor der Fahrt gebucht sein muss. Wer innerhalb der anderen Spanne storniert, zählt als „spät storniert“.",
  ],
  "rules.promises.help": [
    "The bus comes within the pickup window. Some minutes before the ride, the window narrows to the firm one.",
    "Der Bus kommt innerhalb des Abholfensters. Einige Minuten vor der Fahrt verengt es sich auf das feste Abholfenster.",
  ],
  "rules.limit.help": [
    "Detours for others may make a ride longer than the fastest one, by this much.",
    "Umwege für andere dürfen eine Fahrt gegenüber der schnellsten verlängern, und zwar so weit.",
  ],
  "rules.times": ["Times and room", "Zeiten und Platz"],
  "rules.planning": ["Planning", "Planung"],
  fewestKm: ["Fewest kilometres", "Wenigste Kilometer"],
  scope: ["Holds for", "Gilt für"],
  "scope.network": ["The whole network", "Das ganze Netz"],
  deadlines: ["Deadlines", "Fristen"],
  "deadlines.help": [
    "Such as “by 18:00 the day before” for early rides. A line's go before the network's, and one for some rides before a general one.",
    "Etwa „bis 18:00 am Vortag“ für frühe Fahrten. Fristen einer Linie gehen denen des Netzes vor, besondere den allgemeinen.",
  ],
  "booking_deadlines.add": ["Add a booking deadline", "Buchungsfrist hinzufügen"],
  "booking_deadlines.numbered": ["Booking deadline {number}", "Buchungsfrist {number}"],
  "cancellation_deadlines.add": ["Add a cancellation deadline", "Stornofrist hinzufügen"],
  "cancellation_deadlines.numbered": ["Cancellation deadline {number}", "Stornofrist {number}"],
  "deadline.ahead": ["Minutes ahead", "Minuten vorher"],
  "deadline.byClock": ["By a time of day", "Bis zu einer Uhrzeit"],
  "deadline.counted": ["Days that count", "Gezählte Tage"],
  "deadline.allDays": ["All days", "Alle Tage"],
  "deadline.workingDays": ["Working days", "Arbeitstage"],
  "deadline.only": ["Only for some rides", "Nur für bestimmte Fahrten"],
  "deadline.only.help": [
    "With nothing chosen, it holds for all.",
    "Ohne Auswahl gilt sie für alle.",
  ],

  "step.limits": ["Boarding limits", "Bedienverbote"],
  "step.limits.help": [
    "Optional. Keep out the rides that your licence does not cover.",
    "Bei Bedarf. Schließen Sie Fahrten aus, die Ihre Genehmigung nicht umfasst.",
  ],
  "pairs.help": [
    "Without destinations, the rides among the chosen stops are forbidden, as within a town.",
    "Ohne Ziele sind Fahrten zwischen den gewählten Haltestellen verboten, etwa innerorts.",
  ],
  "pair.numbered": ["Ban {number}", "Verbot {number}"],
  "pair.add": ["Add a ban", "Verbot hinzufügen"],
  "groups.help": [
    "A group, such as a town, stands for all its stops.",
    "Eine Gruppe, etwa ein Ort, steht für alle ihre Haltestellen.",
  ],
  "group.numbered": ["Group {number}", "Gruppe {number}"],
  "group.add": ["Add a group", "Gruppe hinzufügen"],
  parallel: ["Scheduled services", "Linienverkehr"],
  "parallel.help": [
    "No ride is booked if a scheduled service makes it within so many minutes. 0 allows all.",
    "Keine Buchung, wenn der Linienverkehr die Fahrt innerhalb so vieler Minuten anbietet. 0 erlaubt alle.",
  ],

  "step.company": ["Company", "Unternehmen"],
  "step.company.help": [
    "Passengers see the service's name and your phone number.",
    "Fahrgäste sehen den Namen des Angebots und Ihre Telefonnummer.",
  ],
  "company.service": ["Name of the service", "Name des Angebots"],
  "company.name": ["Name of the company", "Name des Unternehmens"],
  "company.help": [
    "The passengers' page links to your imprint, privacy notice and terms.",
    "Die Fahrgastseite verlinkt Impressum, Datenschutzhinweis und Bedingungen.",
  ],
  "company.link": [
    "Enter a web address like www.example.org.",
    "Geben Sie eine Webadresse wie www.example.org ein.",
  ],
  "company.language": ["Language of messages", "Sprache der Nachrichten"],
  "company.feeds": [
    "Journey planners may read the feeds without signing in",
    "Fahrplanauskünfte dürfen die Feeds ohne Anmeldung lesen",
  ],

  "step.trial": ["Test booking", "Probebuchung"],
  "step.trial.help": [
    "Book a ride at a time when a bus works. It is a real booking, so cancel it afterwards.",
    "Buchen Sie eine Fahrt zu einer Zeit, zu der ein Bus im Dienst ist. Die Buchung ist echt, stornieren Sie sie also danach.",
  ],
  "trial.saveFirst": [
    "Save your entries first, with “Check and save”.",
    "Speichern Sie zuerst Ihre Eingaben mit „Prüfen und speichern“.",
  ],
  "trial.ready": ["{name} is set up.", "{name} ist eingerichtet."],
  "trial.otherLanguage": [
    "Messages to passengers are in German, unless they choose English. You can change this under “Company”.",
    "Nachrichten an Fahrgäste sind auf Englisch, wenn diese nicht Deutsch wählen. Das ändern Sie unter „Unternehmen“.",
  ],
  "trial.book": ["Make a test booking", "Probebuchung anlegen"],
  "trial.public": ["The passengers' page", "Die Fahrgastseite"],
  "trial.address": ["Address to publish", "Adresse zum Veröffentlichen"],
  "trial.open": ["Open the passengers' page", "Fahrgastseite öffnen"],
  "trial.closed": [
    "Only your office can book so far. Allow public booking under “Rules”.",
    "Bisher kann nur Ihre Zentrale buchen. Die öffentliche Buchung erlauben Sie unter „Regeln“.",
  ],
  "trial.next": ["What comes next", "Wie es weitergeht"],
  "trial.access": ["Give your drivers access", "Dem Fahrpersonal Zugang geben"],
  "trial.money": ["Enter fares and contractors", "Tarif und Subunternehmen eintragen"],
  "trial.data": [
    "Upload bookings, or restore an earlier version",
    "Buchungen hochladen oder einen früheren Stand wiederherstellen",
  ],
});
