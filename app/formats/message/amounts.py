"""Amounts of money in a message."""

from decimal import Decimal

# The currencies whose minor unit is not a hundredth.
DECIMALS = {
    **dict.fromkeys(("BIF", "CLP", "DJF", "GNF", "ISK", "JPY", "KMF", "KRW", "PYG"), 0),
    **dict.fromkeys(("RWF", "UGX", "VND", "VUV", "XAF", "XOF", "XPF"), 0),
    **dict.fromkeys(("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"), 3),
}


def write_amount(minor_units: int, currency: str, language: str) -> str:
    """Write 250 as "2.50 EUR". The currency's code fits into an SMS, which its sign may not."""
    number = f"{Decimal(minor_units).scaleb(-DECIMALS.get(currency, 2)):f}"
    return f"{number.replace('.', ',') if language == 'de' else number} {currency}"
