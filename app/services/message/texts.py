"""The texts of messages, as (English, German). SMS use them too, so they keep to GSM's letters."""

WEEKDAYS = (
    ("Mon", "Mo"), ("Tue", "Di"), ("Wed", "Mi"), ("Thu", "Do"),
    ("Fri", "Fr"), ("Sat", "Sa"), ("Sun", "So"),
)  # fmt: skip
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

TEXTS = {
    "subject.confirmed": ("Ride confirmed", "Fahrt bestätigt"),
    "subject.confirmed.many": ("{count} rides confirmed", "{count} Fahrten bestätigt"),
    "subject.rejected": ("No ride found", "Keine Fahrt gefunden"),
    "subject.changed": ("Ride changed", "Fahrt geändert"),
    "subject.firm": ("Your pickup time", "Ihre Abholzeit"),
    "subject.delayed": ("Ride delayed", "Fahrt verspätet"),
    "subject.earlier": ("Your bus comes earlier", "Ihr Bus kommt früher"),
    "subject.transfer": ("Transfer changed", "Umstieg geändert"),
    "subject.attention": ("Trouble with your ride", "Störung bei Ihrer Fahrt"),
    "subject.resolved": ("Your ride goes ahead", "Ihre Fahrt findet statt"),
    "subject.cancelled": ("Ride cancelled", "Fahrt storniert"),
    "subject.cancelled.many": ("{count} rides cancelled", "{count} Fahrten storniert"),
    "subject.taxi": ("A taxi comes for you", "Ein Taxi holt Sie ab"),
    "subject.timetable": ("New timetable, same ride", "Neuer Fahrplan, Ihre Fahrt bleibt"),
    "subject.code": ("Your code for {company}", "Ihr Code für {company}"),
    "lead.confirmed": ("Your ride is confirmed.", "Ihre Fahrt ist bestätigt."),
    "lead.confirmed.many": ("{count} rides are confirmed.", "{count} Fahrten sind bestätigt."),
    "lead.rejected": (
        "Sorry, we found no bus for your booking.",
        "Ihre Buchung hat leider nicht geklappt. Wir haben keinen Bus gefunden.",
    ),
    "lead.changed": ("Your ride has changed.", "Ihre Fahrt hat sich geändert."),
    "lead.firm": ("Your pickup time is now firm.", "Ihre Abholzeit steht jetzt fest."),
    "lead.delayed": ("Sorry, your ride is delayed.", "Ihre Fahrt verspätet sich leider."),
    "lead.earlier": (
        "Your bus comes earlier than we last said.",
        "Ihr Bus kommt früher als zuletzt gemeldet.",
    ),
    "lead.transfer": ("Your route has changed.", "Ihr Fahrweg hat sich geändert."),
    "lead.attention": (
        "Your ride cannot run as planned. The dispatcher is looking for another way.",
        "Ihre Fahrt ist so nicht möglich. Die Leitstelle sucht eine Lösung.",
    ),
    "lead.timetable": (
        "The timetable has changed, but your ride keeps the times that you booked.",
        "Der Fahrplan hat sich geändert. Ihre Fahrt bleibt aber bei den gebuchten Zeiten.",
    ),
    "lead.resolved": ("Your ride goes ahead after all.", "Ihre Fahrt findet doch statt."),
    "lead.cancelled": ("Your ride is cancelled.", "Ihre Fahrt ist storniert."),
    "lead.cancelled.many": ("{count} rides are cancelled.", "{count} Fahrten sind storniert."),
    "lead.taxi": (
        "We have ordered a taxi for your ride. It comes in place of the bus.",
        "Wir haben für Ihre Fahrt ein Taxi bestellt. Es kommt anstelle des Busses.",
    ),
    "by_operator": (
        "We are sorry that we had to cancel. No bus will come.",
        "Wir mussten leider absagen. Es kommt kein Bus.",
    ),
    "reason": ("Reason: {reason}", "Grund: {reason}"),
    "greeting": ("Hello,", "Guten Tag,"),
    "greeting.name": ("Hello {name},", "Guten Tag {name},"),
    "route": ("{origin} to {destination}", "{origin} nach {destination}"),
    "be_at": (
        "Be at the stop {stop} by {time}.",
        "Seien Sie um {time} an der Haltestelle {stop}.",
    ),
    "comes_by": ("The bus comes by {time}.", "Der Bus kommt bis {time}."),
    "expected": (
        "The bus is now expected at {time}.",
        "Der Bus kommt jetzt voraussichtlich um {time}.",
    ),
    "be_at.delayed": (
        "It may make up time, so be at the stop {stop} from {time}.",
        "Er kann Zeit aufholen, seien Sie daher ab {time} an der Haltestelle {stop}.",
    ),
    "wait": ("Please wait at the stop {stop}.", "Bitte warten Sie an der Haltestelle {stop}."),
    "transfers": ("Change buses at {stops}.", "Steigen Sie um in {stops}."),
    "no_transfer": ("You need not change buses.", "Sie müssen nicht umsteigen."),
    "arrives_by": ("You arrive by {time}.", "Sie kommen spätestens um {time} an."),
    "arrives_at": ("You arrive at about {time}.", "Sie kommen gegen {time} an."),
    "not_booked": ("Not booked: we found no bus.", "Nicht gebucht: Wir haben keinen Bus gefunden."),
    "not_booked.days": ("No bus on: {days}", "Kein Bus am: {days}"),
    "until": ("The last is on {day}", "Die letzte ist am {day}"),
    "number": (
        "Booking number: {number}. Passengers: {count}.",
        "Buchungsnummer: {number}. Fahrgäste: {count}.",
    ),
    "price": ("Fare: {price}.", "Fahrpreis: {price}."),
    "price.free": ("There is nothing to pay.", "Sie zahlen nichts."),
    "link": ("See, change or cancel: {url}", "Ansehen, ändern oder stornieren: {url}"),
    "phone": ("Phone: {phone}", "Telefon: {phone}"),
    "not_you": (
        "If you did not book this, you can ignore this message.",
        "Falls Sie das nicht gebucht haben, können Sie diese Nachricht ignorieren.",
    ),
    "code": (
        "{code} is your code for {company}. It is valid for {minutes} minutes. Tell it to no one.",
        "{code} ist Ihr Code für {company}. Er gilt {minutes} Minuten. Geben Sie ihn nicht weiter.",
    ),
}
