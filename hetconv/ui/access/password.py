"""The team's password, and the passes that browsers get for knowing it."""

import asyncio
import hashlib
import hmac
import logging
import os
import secrets
import time
import unicodedata
from pathlib import Path

PASS_SECONDS = 30 * 24 * 3600
#: After the nth wrong guess in a row, no guess at all is looked at for this long.
PAUSE_SECONDS = (0.5, 1.0, 1.0, 2.0, 3.0, 5.0)
_SECRET_FILE = ".sign-in-secret"
_SECRET_BYTES = 32


def _digest(password: str) -> bytes:
    # Keyboards differ in how they spell an accented letter.
    return hashlib.sha256(unicodedata.normalize("NFC", password).encode(errors="replace")).digest()


class Password:
    """Passes are signed with the password and a secret: a new password ends them, and none gives it away."""

    def __init__(self, password: str, secret: bytes) -> None:
        self._digest = _digest(password)
        self._key = hmac.digest(secret, self._digest, "sha256")
        self._one_at_a_time = asyncio.Lock()
        self._wrong_guesses = 0

    async def is_right(self, guess: str) -> bool:
        """All guesses wait in one line, so more browsers or addresses do not make guessing faster."""
        async with self._one_at_a_time:
            if hmac.compare_digest(_digest(guess), self._digest):
                self._wrong_guesses = 0
                return True
            self._wrong_guesses += 1
            await asyncio.sleep(PAUSE_SECONDS[min(self._wrong_guesses, len(PAUSE_SECONDS)) - 1])
            return False

    def new_pass(self) -> str:
        return self._signed(str(int(time.time()) + PASS_SECONDS))

    def accepts(self, shown_pass: str) -> bool:
        expiry = shown_pass.partition(".")[0]
        is_ours = shown_pass.isascii() and hmac.compare_digest(shown_pass, self._signed(expiry))
        return is_ours and time.time() < int(expiry)

    def _signed(self, expiry: str) -> str:
        return f"{expiry}.{hmac.digest(self._key, expiry.encode(), 'sha256').hex()}"


def lasting_secret(folder: Path) -> bytes:
    """Random bytes that are kept in the folder, so that a restart signs nobody out."""
    path = folder / _SECRET_FILE
    secret = secrets.token_bytes(_SECRET_BYTES)
    try:
        if path.is_file() and len(kept := path.read_bytes()) == _SECRET_BYTES:
            return kept
        folder.mkdir(parents=True, exist_ok=True)
        with open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(secret)
    except OSError as error:
        logging.getLogger(__name__).warning("A restart will sign everyone out: %s", error)
    return secret
