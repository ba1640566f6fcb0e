import shutil
import ssl
import subprocess

import pytest
from aiosmtpd.smtp import AuthResult

from app.formats.message.errors import SendError
from app.formats.message.mail_sender import Mail, send_mail
from tests.support.messaging import mail_server
from tests.support.service import local

MAIL = Mail("Bürgerbus <bus@example.org>", "one@example.org", "A\nB", "Grüße", "1", local("08:00"))


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("making a certificate needs openssl on PATH")
    path = tmp_path_factory.mktemp("tls") / "loopback.pem"
    options = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=loopback"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", path, "-out", path]
    subprocess.run(["openssl", *options.split(), *names], check=True, capture_output=True)
    return path


def check_password(_server, _session, _envelope, _mechanism, given):
    return AuthResult(success=given == (b"bus@example.org", b"p:w/"), handled=False)


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
@pytest.mark.parametrize("scheme", ["smtp", "smtps"])
def test_a_mail_goes_over_tls_with_a_password_to_a_trusted_server(scheme, certificate, monkeypatch):
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(certificate)
    starting = {"tls_context": tls, "require_starttls": True}
    options = starting if scheme == "smtp" else {"ssl_context": tls, "auth_require_tls": False}
    with mail_server(authenticator=check_password, auth_required=True, **options) as server:
        url = f"{scheme}://bus%40example.org:p%3Aw%2F@127.0.0.1:{server.port}"
        with pytest.raises(SendError, match="certificate verify failed"):
            send_mail(url, MAIL)
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        with pytest.raises(SendError, match="535") as refusal:
            send_mail(url.replace("%2F", ""), MAIL)
        assert not refusal.value.is_final
        send_mail(url, MAIL)
    (mail,) = server.handler.mails
    assert (mail["From"], mail["Subject"]) == (MAIL.sender, "A B")
    assert mail.get_content().strip() == "Grüße"
