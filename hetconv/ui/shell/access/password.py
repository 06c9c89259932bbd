"""The team's and the lead's passwords, and the passes that browsers get for knowing one."""

import asyncio
import hashlib
import hmac
import logging
import os
import secrets
import time
import unicodedata
from contextlib import suppress
from enum import StrEnum
from pathlib import Path

from hetconv.errors import HetconvError
from hetconv.formats.files.output import atomic_output

PASS_SECONDS = 30 * 24 * 3600
#: After the nth wrong guess in a row, no guess at all is looked at for this long.
PAUSE_SECONDS = (0.5, 1.0, 1.0, 2.0, 3.0, 5.0)
_SECRET_FILE = ".sign-in-secret"
_SECRET_BYTES = 32
_ENDED_FILE = ".signed-out"


class Role(StrEnum):
    ANNOTATOR = "annotator"
    LEAD = "lead"


def _digest(password: str) -> bytes:
    # Keyboards differ in how they spell an accented letter.
    return hashlib.sha256(unicodedata.normalize("NFC", password).encode(errors="replace")).digest()


class Password:
    """Passes are signed with the password and a secret: a new password ends them, and none gives it away.

    A lead's pass is signed with both passwords, so the signature tells the role, and a new lead's password
    signs out only the leads. The passes that were ended early are listed in `folder` until they expire.
    """

    def __init__(
        self, password: str, secret: bytes, folder: Path | None = None, *, lead: str | None = None
    ) -> None:
        self._folder = folder
        self._ended = _ended_passes(folder) if folder else set()
        self._digests = {Role.ANNOTATOR: _digest(password)}
        self._keys = {Role.ANNOTATOR: hmac.digest(secret, _digest(password), "sha256")}
        if lead is not None:
            if _digest(lead) == _digest(password):
                raise HetconvError("The lead's password must differ from the team's.")
            self._digests[Role.LEAD] = _digest(lead)
            self._keys[Role.LEAD] = hmac.digest(secret, _digest(password) + _digest(lead), "sha256")
        self._one_at_a_time = asyncio.Lock()
        self._wrong_guesses = 0

    @property
    def has_lead(self) -> bool:
        return Role.LEAD in self._keys

    async def role_for(self, guess: str) -> Role | None:
        """All guesses wait in one line, so more browsers or addresses do not make guessing faster."""
        async with self._one_at_a_time:
            for role, digest in self._digests.items():
                if hmac.compare_digest(_digest(guess), digest):
                    # Or an annotator could shorten the pauses between guesses at the lead's password.
                    if role == Role.LEAD or not self.has_lead:
                        self._wrong_guesses = 0
                    return role
            self._wrong_guesses += 1
            await asyncio.sleep(PAUSE_SECONDS[min(self._wrong_guesses, len(PAUSE_SECONDS)) - 1])
            return None

    def new_pass(self, role: Role = Role.ANNOTATOR) -> str:
        # The random part tells apart the sign-ins of one second.
        return self._signed(f"{int(time.time()) + PASS_SECONDS}.{secrets.token_hex(8)}", role)

    def role_of(self, shown_pass: str) -> Role | None:
        """None for a pass that is not ours, has expired or was ended."""
        claim = _claim(shown_pass)
        if not shown_pass.isascii() or not _is_current(claim) or claim in self._ended:
            return None
        signed = (role for role in self._keys if hmac.compare_digest(shown_pass, self._signed(claim, role)))
        return next(signed, None)

    def accepts(self, shown_pass: str) -> bool:
        return self.role_of(shown_pass) is not None

    def end(self, shown_pass: str) -> None:
        """Accept this pass no more, also after a restart."""
        if not self.accepts(shown_pass):
            return
        self._ended.add(_claim(shown_pass))
        if self._folder is None:
            return
        try:
            # Another server on the folder may have added to the list.
            with atomic_output(self._folder / _ENDED_FILE) as file:
                file.write("\n".join(sorted(self._ended | _ended_passes(self._folder))))
        except HetconvError as error:
            # Deleting works on a full disk, and a new secret ends this pass with all the others.
            logging.getLogger(__name__).warning("A restart will sign everyone out: %s", error)
            with suppress(OSError):
                (self._folder / _SECRET_FILE).unlink()

    def _signed(self, claim: str, role: Role) -> str:
        return f"{claim}.{hmac.digest(self._keys[role], claim.encode(), 'sha256').hex()}"


def _claim(shown_pass: str) -> str:
    """A pass without its signature. It starts with the time when it expires."""
    return shown_pass.rpartition(".")[0]


def _is_current(claim: str) -> bool:
    expiry = claim.partition(".")[0]
    return expiry.isdecimal() and len(expiry) < 20 and time.time() < int(expiry)


def _ended_passes(folder: Path) -> set[str]:
    try:
        return set(filter(_is_current, (folder / _ENDED_FILE).read_text("utf-8", "replace").split()))
    except OSError:
        return set()


def lasting_secret(folder: Path) -> bytes:
    """Random bytes that are kept in the folder, so that a restart signs nobody out."""
    path = folder / _SECRET_FILE
    secret = secrets.token_bytes(_SECRET_BYTES)
    try:
        # In a read-only folder, a restart would forget who has signed out.
        if path.is_file() and os.access(folder, os.W_OK) and len(kept := path.read_bytes()) == _SECRET_BYTES:
            return kept
        folder.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        with open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(secret)
    except OSError as error:
        logging.getLogger(__name__).warning("A restart will sign everyone out: %s", error)
    return secret
