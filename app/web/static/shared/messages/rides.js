// @ts-check
// The API's errors that any page can meet, keyed by their cause. See explain.js.

/** @type {Record<string, string[]>} */
export const rideMessages = {
  "the token is unknown or revoked": [
    "This link or token is unknown, or was revoked.",
    "Dieser Link oder Zugangscode ist unbekannt oder wurde gesperrt.",
  ],
  "this needs the token of an operator or a partner app": [
    "Rides cannot be booked online here. Please phone the company.",
    "Hier lassen sich Fahrten nicht online buchen. Bitte rufen Sie das Unternehmen an.",
  ],
  "there is no booking {id}": [
    "This booking was not found.",
    "Diese Buchung wurde nicht gefunden.",
  ],
  "there is no order {id}": [
    "These bookings were not found.",
    "Diese Buchungen wurden nicht gefunden.",
  ],
  "there is no network {id}": [
    "This bus network was not found.",
    "Dieses Busnetz wurde nicht gefunden.",
  ],
  "there is no stop {id}": [
    "This stop does not exist, or no longer does.",
    "Diese Haltestelle gibt es nicht oder nicht mehr.",
  ],
  "there is no vehicle {id}": [
    "This vehicle does not exist, or no longer does.",
    "Dieses Fahrzeug gibt es nicht oder nicht mehr.",
  ],
  "is the same stop as the origin": [
    "Choose another stop than the one you start from.",
    "Wählen Sie eine andere Haltestelle als den Start.",
  ],
  "cannot be more than passengers": [
    "There cannot be more wheelchairs than people.",
    "Es können nicht mehr Rollstühle als Personen sein.",
  ],
  "must be later than depart_after": [
    "The arrival must be after the departure.",
    "Die Ankunft muss nach der Abfahrt liegen.",
  ],
  "give depart_after, arrive_by or both": [
    "Please give a time.",
    "Bitte geben Sie eine Uhrzeit an.",
  ],
  "{time} is in the past": [
    "This time is in the past.",
    "Dieser Zeitpunkt liegt in der Vergangenheit.",
  ],
  "book at least {count} minutes ahead, which was until {day} {time}": [
    "This ride could be booked until {day}, {time}. Please book at least {count} minutes ahead.",
    "Diese Fahrt war bis {day}, {time} Uhr buchbar. Bitte buchen Sie mindestens {count} Minuten im Voraus.",
  ],
  "this ride could be cancelled or moved until {day} {time}; please call us": [
    "This ride could be cancelled or moved until {day}, {time}. Please call us.",
    "Diese Fahrt war bis {day}, {time} Uhr stornierbar oder verschiebbar. Bitte rufen Sie uns an.",
  ],
  "book at most {count} days ahead": [
    "You can book at most 1 day ahead.|You can book at most {count} days ahead.",
    "Sie können höchstens 1 Tag im Voraus buchen.|Sie können höchstens {count} Tage im Voraus buchen.",
  ],
  "the year {year} is out of range": ["Please check the year.", "Bitte prüfen Sie das Jahr."],
  "{time} does not exist in {zone}: the clocks skip it": [
    "The clocks go forward that night and skip this time.",
    "In dieser Nacht wird die Uhr vorgestellt. Diese Uhrzeit gibt es nicht.",
  ],
  "{time} happens twice in {zone}: write {rest}": [
    "The clocks go back that night, so this time comes twice. Please choose another.",
    "In dieser Nacht wird die Uhr zurückgestellt. Diese Uhrzeit gibt es zweimal. Bitte wählen Sie eine andere.",
  ],
  "must be a date and time like {example}": [
    "Please give a date and a time.",
    "Bitte geben Sie Datum und Uhrzeit an.",
  ],
  "one caller can hold at most {count} rides; {rest}": [
    "You can hold at most {count} rides online. Cancel one, or phone the company.",
    "Online können Sie höchstens {count} Fahrten gebucht haben. Stornieren Sie eine, oder rufen Sie das Unternehmen an.",
  ],
  "one caller can hold at most {count} places on {day}; {rest}": [
    "You can hold at most {count} places on {day} online. Cancel a ride, or phone the company.",
    "Online können Sie am {day} höchstens {count} Plätze buchen. Stornieren Sie eine Fahrt, oder rufen Sie das Unternehmen an.",
  ],
  "the ride has begun: it is {status}": [
    "The ride has already begun.",
    "Die Fahrt hat schon begonnen.",
  ],
  "only an accepted booking can be changed: this one is {status}": [
    "Only a confirmed booking can be changed.",
    "Nur eine bestätigte Buchung lässt sich ändern.",
  ],
  "names nothing to change": ["You have not changed anything.", "Sie haben nichts geändert."],
  "this ride meets a train or bus: cancel the journey and book another": [
    "This ride meets a train or bus. Cancel the journey and book another.",
    "Diese Fahrt hat einen Anschluss. Stornieren Sie die Reise und buchen Sie neu.",
  ],
  "the booking has just moved to another day; read it again": [
    "The booking has just moved to another day. Please open it again.",
    "Die Buchung wurde gerade auf einen anderen Tag verlegt. Bitte öffnen Sie sie erneut.",
  ],
  "was already used for a different booking": [
    "This form has already booked another ride. Please reload the page.",
    "Mit diesem Formular wurde schon eine andere Fahrt gebucht. Bitte laden Sie die Seite neu.",
  ],
  "is before the first ride on {day}": [
    "The series cannot end before its first ride on {day}.",
    "Die Serie kann nicht vor der ersten Fahrt am {day} enden.",
  ],
  "leaves no day to ride on": [
    "None of the chosen days falls in this period.",
    "Keiner der gewählten Tage liegt in diesem Zeitraum.",
  ],
  "must be later than the outward ride": [
    "It must be later than the way there.",
    "Sie muss nach der Hinfahrt liegen.",
  ],
  "no ride of the order sets out on {day}": [
    "There is no ride on {day}.",
    "Am {day} gibt es keine Fahrt.",
  ],
  "a series has at most {count} days": [
    "A series has at most {count} days.",
    "Eine Serie hat höchstens {count} Tage.",
  ],
  "on {day}, {cause}": ["On {day}, {cause}", "Am {day}, {cause}"],
  "the plan of {day} keeps changing; try again": [
    "The plan is changing a lot just now. Please try again.",
    "Der Plan ändert sich gerade laufend. Bitte versuchen Sie es erneut.",
  ],
  "no journey can be offered: {reason}": [
    "No journey can be offered at this time.",
    "Zu dieser Zeit lässt sich keine Reise anbieten.",
  ],
  "this offer can no longer be had; ask for offers again": [
    "This offer is gone. Please search again.",
    "Dieses Angebot gibt es nicht mehr. Bitte suchen Sie erneut.",
  ],
  "one end must be an on-demand stop; see /journeys": [
    "The journey must start or end at a stop of the on-demand bus.",
    "Die Reise muss an einer Rufbushaltestelle beginnen oder enden.",
  ],
  "is more than {count} days ago": ["The report is too old.", "Die Meldung ist zu alt."],
  "{day} is not a day that is being planned": [
    "There is no plan for {day}.",
    "Für den {day} gibt es keinen Plan.",
  ],
  "is not the id of a visit": [
    "This stop is not in your schedule.",
    "Dieser Halt steht nicht in Ihrem Fahrplan.",
  ],

  "Field required": ["This is missing.", "Diese Angabe fehlt."],
  "holds a character that is not allowed": [
    "This holds a character that is not allowed.",
    "Die Angabe enthält ein unzulässiges Zeichen.",
  ],
  "String should have at most {count} characters": [
    "At most {count} characters are allowed.",
    "Höchstens {count} Zeichen sind erlaubt.",
  ],
  "String should have at least 1 character": ["This is missing.", "Diese Angabe fehlt."],
  "Input should be greater than or equal to {least}": [
    "It must be at least {least}.",
    "Der Wert muss mindestens {least} sein.",
  ],
  "Input should be less than or equal to {most}": [
    "It must be at most {most}.",
    "Der Wert darf höchstens {most} sein.",
  ],
  "Input should be a valid integer{rest}": [
    "Please give a whole number.",
    "Bitte geben Sie eine ganze Zahl an.",
  ],
  "Input should be a valid number{rest}": [
    "Please give a number.",
    "Bitte geben Sie eine Zahl an.",
  ],
  "Input should be a valid date{rest}": ["Please check the date.", "Bitte prüfen Sie das Datum."],
  "{count} bookings for {day} wait for a decision; try again soon": [
    "Many bookings for {day} are waiting just now. Please try again in a moment.",
    "Für den {day} warten gerade viele Buchungen. Bitte versuchen Sie es gleich noch einmal.",
  ],
  "there is no report {id}": [
    "This report no longer exists.",
    "Diese Meldung gibt es nicht mehr.",
  ],
};
