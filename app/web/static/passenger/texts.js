import { translator } from "../shared/i18n.js";

export const t = translator({
  whereTo: ["Where would you like to go?", "Wohin möchten Sie?"],
  howToChoose: [
    "Type a stop, or tap it on the map.",
    "Haltestelle eingeben oder auf der Karte wählen.",
  ],
  region: ["Region", "Gebiet"],
  noNetwork: ["No lines have been set up yet.", "Es sind noch keine Linien eingerichtet."],
  notPublic: [
    "Rides here are booked with the operator, not on this page.",
    "Fahrten werden hier beim Verkehrsbetrieb gebucht, nicht auf dieser Seite.",
  ],
  yourRides: ["Your rides", "Ihre Fahrten"],
  another: ["Book another ride", "Weitere Fahrt buchen"],
  unknownRide: [
    "This link leads to no ride. Was all of it copied?",
    "Dieser Link führt zu keiner Fahrt. Wurde er vollständig kopiert?",
  ],
  keepLink: [
    "Keep this link. Anyone who has it can see and cancel the ride.",
    "Bewahren Sie den Link auf. Wer ihn hat, kann die Fahrt sehen und stornieren.",
  ],
  "news.rerouted": [
    "Your connection has changed. The new one is below.",
    "Ihre Verbindung hat sich geändert. Die neue steht unten.",
  ],
  "news.broken": [
    "Your connection no longer works, and we found no other.",
    "Ihre Verbindung klappt nicht mehr, und wir haben keine andere gefunden.",
  ],
  "news.pending": [
    "Your booking is saved. We are finding a bus.",
    "Ihre Buchung ist gespeichert. Wir suchen einen Bus.",
  ],
  "news.accepted": ["Your bus is expected at {time}.", "Ihr Bus kommt voraussichtlich um {time}."],
  "news.on_board": [
    "You are expected to arrive at {time}.",
    "Sie kommen voraussichtlich um {time} an.",
  ],
  "news.completed": ["Thank you for riding with us.", "Danke, dass Sie mit uns gefahren sind."],
  "news.cancelled.passenger": ["You cancelled this ride.", "Sie haben diese Fahrt storniert."],
  "news.cancelled.operator": [
    "The operator cancelled this ride.",
    "Der Verkehrsbetrieb hat diese Fahrt storniert.",
  ],
  "news.taxi_sent": [
    "We have sent a taxi for this ride.",
    "Für diese Fahrt haben wir ein Taxi geschickt.",
  ],
  "news.no_show": [
    "The driver did not find you at the stop.",
    "Sie wurden an der Haltestelle nicht angetroffen.",
  ],
  "news.late": [
    "We are running {count} min late. Sorry.",
    "Wir sind {count} Min. zu spät. Entschuldigung.",
  ],
  "news.tripChanged": [
    "The timetable has changed, but your ride keeps the times that you booked.",
    "Der Fahrplan hat sich geändert. Ihre Fahrt bleibt aber bei den gebuchten Zeiten.",
  ],
  "news.attention": [
    "This ride cannot run as planned. The dispatcher has been alerted.",
    "Diese Fahrt ist so nicht möglich. Die Leitstelle ist informiert.",
  ],
});
