"""Checks mail addresses and phone numbers, and gives each one spelling."""

from collections.abc import Sequence
from typing import Annotated

import phonenumbers
from email_validator import EmailNotValidError, validate_email
from phonenumbers import PhoneNumberFormat, PhoneNumberType
from pydantic import AfterValidator, Field

_MOBILE = (PhoneNumberType.MOBILE, PhoneNumberType.FIXED_LINE_OR_MOBILE)


def mail_address(text: str) -> str:
    """Give an address in lower-case ASCII, or raise a ValueError that says what is wrong.

    It asks no name server.
    """
    try:
        checked = validate_email(
            text.strip(), allow_smtputf8=False, check_deliverability=False, test_environment=True
        )
    except EmailNotValidError as error:
        raise ValueError(f"is not a mail address: {error}") from None
    return str(checked.ascii_email).lower()


MailAddress = Annotated[
    str, Field(max_length=254), AfterValidator(lambda text: text and mail_address(text))
]


def mailbox_of(address: str) -> str:
    """Give the same text for the spellings that commonly reach one mailbox."""
    local, _, domain = address.rpartition("@")
    return f"{local.partition('+')[0].replace('.', '')}@{domain}"


def phone_number(text: str, countries: Sequence[str]) -> str | None:
    """Give a number in E.164, or None if it cannot exist. Its home is the first country."""
    try:
        number = phonenumbers.parse(text, countries[0])
    except phonenumbers.NumberParseException:
        return None
    if number.extension or not phonenumbers.is_valid_number(number):
        return None
    return phonenumbers.format_number(number, PhoneNumberFormat.E164)


def is_mobile(number: str) -> bool:
    return phonenumbers.number_type(phonenumbers.parse(number)) in _MOBILE


def country_of(number: str) -> str | None:
    return phonenumbers.region_code_for_number(phonenumbers.parse(number))
