"""Nothing in a backup confirms a guess at a caller's address."""

import zipfile
from dataclasses import replace

import pytest
import sqlalchemy as sa

from app.domain.errors import TooManyRequestsError
from app.formats import backup_file
from app.services.admin import backups
from app.services.auth.access import digest
from app.services.auth.caller import ADMINISTRATOR, ANONYMOUS
from app.services.auth.keyed_hashes import keyed_digest
from app.services.booking import bookings, erasing, quota
from app.services.booking.idempotency import Call
from app.services.booking_view.links import new_link
from app.settings import Settings
from app.store.booking import bookings as stored
from app.store.db import installation
from tests.support.networks import cross_document
from tests.support.service import NETWORK, local

ADDRESS = "192.0.2.7"
SECRET = f"address {ADDRESS}\n1"
HOLDER = digest(f"{NETWORK} {ADDRESS}")


@pytest.fixture(autouse=True)
def _network(harness):
    document = cross_document()
    harness.load(document | {"rules": document.get("rules", {}) | {"public_booking": True}})


def book(context, secret=SECRET):
    request = bookings.BookingRequest("a", "d", local("08:00"))
    return bookings.book(context, replace(ANONYMOUS, source=ADDRESS), NETWORK, request, secret)


def scalar(harness, query):
    with harness.context.engine.connect() as connection:
        return connection.scalar(sa.text(query))


def test_a_backup_holds_neither_a_plain_hash_nor_the_key(harness, tmp_path):
    engine, path, receipt = harness.context.engine, tmp_path / "b.zip", book(harness.context)
    backups.back_up(engine, path)
    with zipfile.ZipFile(path) as archive, engine.connect() as connection:
        content = b"".join(map(archive.read, archive.namelist())).decode()
        key = installation.secret_key(connection)
    plain = Call(NETWORK, SECRET, {})
    assert digest(receipt.token).hex() in content
    for guess in key, HOLDER, plain.key_hash, digest(plain.receipt(receipt.id).token):
        assert guess.hex() not in content
    engine.dispose()
    with backup_file.reading(path) as backup:
        backups.restore(engine, backup, replace=True)
    assert book(replace(harness.context)) == receipt  # as another process would


@pytest.mark.parametrize("changed_settings", [{"public_rides": 1}])
@pytest.mark.parametrize("is_tidied", [False, True])
def test_what_the_release_stored_is_repeated_and_counted(harness, monkeypatch, is_tidied):
    with monkeypatch.context() as released:
        released.setattr(bookings, "new_call", lambda _, __, *own: Call(*own))
        released.setattr(quota, "add_key", lambda _, __, plain: plain)
        receipt = book(harness.context)
    if is_tidied:
        erasing.erase_expired(harness.context)
    assert (scalar(harness, "SELECT holder FROM holders") == HOLDER) != is_tidied
    assert book(harness.context) == receipt
    with pytest.raises(TooManyRequestsError):
        book(harness.context, None)


def test_a_configured_key_takes_the_place_of_the_stored_one(harness):
    own = [replace(harness.context, settings=Settings(secret_key=c * 32)) for c in "aab"]
    with harness.context.engine.connect() as connection:
        hashes = [keyed_digest(one, connection, ADDRESS) for one in (*own, harness.context)]
    assert hashes[0] == hashes[1]
    assert len(set(hashes)) == 3


def test_erasing_a_contact_erases_whom_its_links_went_to(harness):
    booking_id, recipient = book(harness.context).id, "SELECT recipient_hash FROM booking_links"
    with harness.context.engine.begin() as connection:
        row = stored.find(connection, id=booking_id)
        new_link(harness.context, connection, row, "passenger@example.org")
    assert scalar(harness, recipient)
    erasing.erase_booking(harness.context, ADMINISTRATOR, booking_id)
    assert scalar(harness, recipient) is None
