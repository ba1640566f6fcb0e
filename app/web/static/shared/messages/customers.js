// @ts-check
// The API's errors about customers, addresses and codes, keyed by their cause. See explain.js.

/** @type {Record<string, string[]>} */
export const customerMessages = {
  "is not a mail address: {rest}": [
    "This is not a valid email address.",
    "Das ist keine gültige E-Mail-Adresse.",
  ],
  "is neither a mail address nor a phone number": [
    "This is neither an email address nor a phone number.",
    "Das ist weder eine E-Mail-Adresse noch eine Telefonnummer.",
  ],
  "is not a phone number; give it with its area code": [
    "This is not a phone number. Give it with its area code.",
    "Das ist keine Telefonnummer. Bitte mit Vorwahl angeben.",
  ],
  "is not a mobile number": ["This is not a mobile number.", "Das ist keine Handynummer."],
  "is in a country to which this service sends no SMS": [
    "We send no SMS to this country.",
    "In dieses Land schicken wir keine SMS.",
  ],
  "this service sends no mail": ["We send no email.", "Wir verschicken keine E-Mails."],
  "this service sends no SMS": ["We send no SMS.", "Wir verschicken keine SMS."],
  "no more codes can be sent today; please phone the operator": [
    "No more codes can be sent today. Please phone us.",
    "Heute können wir keine Codes mehr schicken. Bitte rufen Sie uns an.",
  ],
  "is not the code that was sent": ["This code is wrong.", "Dieser Code stimmt nicht."],
  "this code is no longer valid; ask for a new one": [
    "This code is no longer valid. Please ask for a new one.",
    "Dieser Code gilt nicht mehr. Bitte fordern Sie einen neuen an.",
  ],
  "this ride cannot be booked here; please phone the operator": [
    "This ride cannot be booked online. Please phone us.",
    "Diese Fahrt lässt sich nicht online buchen. Bitte rufen Sie uns an.",
  ],
  "this record cannot be erased here; please ask the operator": [
    "Your data cannot be erased online at present. Please phone us.",
    "Ihre Daten lassen sich zurzeit nicht online löschen. Bitte rufen Sie uns an.",
  ],
  "{name} is blocked until {day}; lift the block first": [
    "{name} is blocked until {day}. Lift the block first.",
    "{name} ist bis {day} gesperrt. Heben Sie zuerst die Sperre auf.",
  ],
  "give a name, a phone number or a mail address": [
    "Give a name, a phone number or an email address.",
    "Geben Sie einen Namen, eine Telefonnummer oder eine E-Mail-Adresse an.",
  ],
  "a block must last at least until {day}": [
    "The block must last at least until {day}.",
    "Die Sperre muss mindestens bis {day} dauern.",
  ],
  "there is no customer {id}": [
    "This customer's record no longer exists.",
    "Diesen Kundeneintrag gibt es nicht mehr.",
  ],
  "this needs the token of a passenger who has confirmed {rest}": [
    "Please confirm your email address or mobile number first.",
    "Bitte bestätigen Sie zuerst Ihre E-Mail-Adresse oder Handynummer.",
  ],
};
