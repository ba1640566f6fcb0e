// @ts-check
import { translator } from "../../shared/i18n.js";

export const t = translator({
  toPhone: ["To phone", "Anzurufen"],
  "toPhone.count": [
    "One passenger could not be reached by message.|{count} passengers could not be reached by " +
    "message.",
    "Ein Fahrgast war per Nachricht nicht erreichbar.|{count} Fahrgäste waren per Nachricht " +
    "nicht erreichbar.",
  ],
  "toPhone.show": ["See whom to phone", "Anrufliste öffnen"],
  noCalls: ["No one needs a call.", "Niemand muss angerufen werden."],
  otherLanguage: ["Speaks German", "Spricht Englisch"],
  noPhone: ["No phone number", "Keine Telefonnummer"],
  done: ["Told by phone", "Telefonisch erledigt"],
  openBooking: ["Open booking", "Buchung öffnen"],
  sent: ["Messages", "Nachrichten"],
  log: ["What was sent", "Was gesendet wurde"],
  noNotices: ["Nothing has been sent yet.", "Es wurde noch nichts gesendet."],
  showMore: ["Show more", "Mehr anzeigen"],
  notSent: ["Not sent", "Nicht gesendet"],
  "notSent.why": [
    "There is no address or mobile number that a message can reach.",
    "Es gibt keine Adresse oder Handynummer, die eine Nachricht erreichen kann.",
  ],
  noChannel: [
    "Neither email nor SMS is set up, so passengers get no messages. Whoever runs the service " +
    "can set them up.",
    "Weder E-Mail noch SMS ist eingerichtet, daher erhalten Fahrgäste keine Nachrichten. Wer " +
    "den Dienst betreibt, kann beides einrichten.",
  ],
  noLinks: [
    "The service does not know its public address, so messages carry no link to the ride.",
    "Der Dienst kennt seine öffentliche Adresse nicht, daher enthalten Nachrichten keinen Link.",
  ],
  "channel.mail": ["Email", "E-Mail"],
  "channel.sms": ["SMS", "SMS"],
  "status.waiting": ["waiting", "wartet"],
  "status.sent": ["sent", "gesendet"],
  "status.failed": ["failed", "fehlgeschlagen"],
  "status.withheld": ["withheld", "zurückgehalten"],
  "status.outdated": ["overtaken", "überholt"],
  "error.limit": ["A daily limit was reached.", "Ein Tageslimit war erreicht."],
  "error.expired": ["It came too late to be of use.", "Sie wäre zu spät gekommen."],
  "error.server": ["It was not delivered ({cause}).", "Sie wurde nicht zugestellt ({cause})."],
  "kind.confirmed": ["Confirmation", "Bestätigung"],
  "kind.rejected": ["No ride found", "Keine Fahrt gefunden"],
  "kind.changed": ["Change", "Änderung"],
  "kind.firm": ["Pickup time", "Abholzeit"],
  "kind.delayed": ["Delay", "Verspätung"],
  "kind.earlier": ["Comes earlier", "Kommt früher"],
  "kind.transfer": ["Transfer", "Umstieg"],
  "kind.attention": ["Trouble", "Störung"],
  "kind.resolved": ["Goes ahead", "Findet statt"],
  "kind.cancelled": ["Cancellation", "Stornierung"],
  "kind.taxi": ["Taxi", "Taxi"],
  "kind.timetable": ["New timetable", "Neuer Fahrplan"],
  "kind.code": ["Code", "Code"],
});
