"""Hands an SMS to a gateway, through Apprise."""

import logging

from app.formats.message.errors import SendError

# Its warnings name the recipient, and the log holds no contact.
logging.getLogger("apprise").disabled = True


def send_sms(url: str, number: str, text: str) -> None:
    """Send an SMS or raise a SendError. `{to}` in the Apprise URL becomes the number's digits."""
    import apprise  # slow to import, and only the worker that sends needs it

    gateway = apprise.Apprise()
    if not gateway.add(url.replace("{to}", number.removeprefix("+"))):
        raise SendError("RUFBUS_SMS_URL names no gateway that Apprise can use")
    if not gateway.notify(text, body_format=apprise.NotifyFormat.TEXT):
        raise SendError("the SMS gateway refused the message or did not answer")
