// @ts-check
import { translator } from "../shared/i18n.js";

export const t = translator({
  signIn: ["Show my rides", "Meine Fahrten anzeigen"],
  "signIn.why": [
    "We send you a code. With it you see your rides on any device, also those booked by phone.",
    "Wir schicken Ihnen einen Code. Damit sehen Sie Ihre Fahrten auf jedem Gerät, auch die " +
    "telefonisch gebuchten.",
  ],
  "signIn.needed": [
    "Before your first booking, please confirm how we can reach you. We send you a code.",
    "Bitte bestätigen Sie vor der ersten Buchung, wie wir Sie erreichen. Wir schicken Ihnen " +
    "einen Code.",
  ],
  "address.mail": ["Email address", "E-Mail-Adresse"],
  "address.sms": ["Mobile number", "Handynummer"],
  "address.mail.sms": ["Email address or mobile number", "E-Mail-Adresse oder Handynummer"],
  sendCode: ["Send code", "Code senden"],
  codeSent: [
    "A code is on its way to {address}. It is valid for 15 minutes.",
    "Ein Code ist unterwegs an {address}. Er gilt 15 Minuten.",
  ],
  "codeSent.ifKnown": [
    "If we know {address}, a code is on its way. It is valid for 15 minutes.",
    "Wenn wir {address} kennen, ist ein Code unterwegs. Er gilt 15 Minuten.",
  ],
  code: ["Code", "Code"],
  confirm: ["Confirm", "Bestätigen"],
  newCode: ["Ask for a new code", "Neuen Code anfordern"],
  noRides: ["You have no rides ahead.", "Sie haben keine anstehenden Fahrten."],
  earlier: ["Earlier and cancelled rides", "Frühere und stornierte Fahrten"],
  later: ["One later ride|{count} later rides", "Eine spätere Fahrt|{count} spätere Fahrten"],
  signedIn: ["Signed in as {address}", "Angemeldet als {address}"],
  signOut: ["Sign out", "Abmelden"],
  export: ["Download my data", "Meine Daten herunterladen"],
  erase: ["Erase my data", "Meine Daten löschen"],
  "erase.question": [
    "Your name, number and address are erased. Booked rides still run, but we can no longer " +
    "tell you of delays.",
    "Name, Nummer und Adresse werden gelöscht. Gebuchte Fahrten finden statt, aber wir können " +
    "Ihnen keine Verspätungen mehr melden.",
  ],
});
