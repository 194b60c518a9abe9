"""Log in to a mail server with a name or a password that is not ASCII.

SMTP takes both as UTF-8 (RFC 4616), but Python's smtplib encodes them as ASCII, and Apprise offers no way to replace
its login. So the method itself is wrapped. A login in ASCII goes through smtplib's own code, as before.
"""

import smtplib
from base64 import b64encode
from typing import Any

ACCEPTED, GO_ON = 235, 334  # SMTP reply codes

_login_in_ascii = smtplib.SMTP.login


def allow_any_password() -> None:
    smtplib.SMTP.login = _login  # type: ignore[method-assign, assignment]


def _login(server: smtplib.SMTP, user: str, password: str, **options: Any) -> tuple[int, bytes]:
    if (user + password).isascii():
        return _login_in_ascii(server, user, password, **options)
    server.ehlo_or_helo_if_needed()
    offered = server.esmtp_features.get("auth", "").upper().split()
    if "PLAIN" in offered:
        method, answers = "PLAIN", [f"\0{user}\0{password}"]
    elif "LOGIN" in offered:
        method, answers = "LOGIN", [user, password]
    else:
        raise smtplib.SMTPNotSupportedError("The server offers neither AUTH PLAIN nor AUTH LOGIN.")
    code, reply = server.docmd("AUTH", method)
    for answer in answers:
        if code == GO_ON:
            code, reply = server.docmd(b64encode(answer.encode()).decode())
    if code != ACCEPTED:
        raise smtplib.SMTPAuthenticationError(code, reply)
    return code, reply
