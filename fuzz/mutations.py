"""Small random changes to the bytes of a file, and to the parts of a model."""

import io
import json
import tarfile
import zipfile
from random import Random
from typing import Any

import numpy as np

_PIECES = [
    *(piece.encode() for piece in '()\t\n\r #_-.<>/*\\"0129²٣\x00\x1a\x1b\x85\xa0\u0301\u2028\u3000\ufeff'),
    *(b"\n\n", b"()", b"))", b"-NONE-", b"(ID x)", b"(CODE x)", b"*con*", b"/*", b"*/", b"<S ID=1>", b"1-2"),
    *(b"1.1", b"-1", b"9" * 5000, b"# sent_id = ", b"\xff", b"\xc3", b"\xff\xfe", b"\xed\xa0\x80"),
]
_VALUES: list[Any] = [
    None,
    True,
    0,
    -1,
    1,
    2**31,
    10**400,
    0.5,
    1e308,
    float("nan"),
    "",
    "x",
    "a b",
    [],
    [[]],
    [""],
    {},
]


def mutate_bytes(content: bytes, rng: Random) -> bytes:
    for _ in range(rng.choice((1, 1, 2, 4, 8))):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice((0, 1, 1, 2, 10, 100))
        other = rng.randrange(len(content) + 1)
        middle = rng.choice(
            (
                b"",
                rng.choice(_PIECES),
                rng.choice(_PIECES),
                rng.randbytes(len(content[start:end])),
                content[other : other + rng.randrange(80)],
                content[start:end] * rng.choice((2, 3, 50)),
            )
        )
        content = content[:start] + middle + (content[end:] if rng.random() < 0.95 else b"")
    return content


def mutate_model(content: bytes, rng: Random) -> bytes:
    """Mostly with sound checksums, so that the change gets past the archive."""
    if rng.random() < 0.15:
        # The archive's own records are at its two ends.
        cut = rng.choice((200, len(content) - 3000))
        parts = [content[:cut], content[cut:]]
        end = int(cut > 200)
        parts[end] = mutate_bytes(parts[end], rng)
        return b"".join(parts)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = "manifest.json" if rng.random() < 0.5 else rng.choice(list(members))
    if rng.random() < 0.15:
        members[name] = mutate_bytes(members[name][:128], rng) + members[name][128:]
    elif name.endswith(".json"):
        members[name] = json.dumps(_mutate_json(json.loads(members[name]), rng)).encode()
    else:
        file = io.BytesIO()
        np.save(file, _mutate_array(np.load(io.BytesIO(members[name])), rng))
        members[name] = file.getvalue()
    return zipped(members, zipfile.ZIP_STORED)


def zipped(members: dict[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def _mutate_json(manifest: Any, rng: Random) -> Any:
    places: list[tuple[Any, Any]] = []
    pending = [manifest]
    while pending:
        node = pending.pop()
        # A long list of words would otherwise get nearly all the changes.
        keys = list(node) if isinstance(node, dict) else rng.sample(range(len(node)), min(len(node), 2))
        places += ((node, key) for key in keys)
        pending += (node[key] for key in keys if isinstance(node[key], dict | list))
    (node, key), (other, other_key) = rng.choice(places), rng.choice(places)
    choice = rng.random()
    if choice < 0.2:
        del node[key]
    else:
        node[key] = json.loads(json.dumps(other[other_key])) if choice < 0.4 else rng.choice(_VALUES)
    return manifest


def _mutate_array(array: np.ndarray, rng: Random) -> np.ndarray:
    changed = array.copy()
    if array.size and rng.random() < 0.6:
        value = np.array(rng.choice((0, -1, 1, 10**6, -(10**6), 2**31 - 1))).astype(array.dtype)
        changed.flat[rng.choice((rng.randrange(array.size), 0, array.size - 1, slice(None)))] = value
        return changed
    shapes = (array[:0], array[1:], array[..., 1:], array[::-1], array.T, np.concatenate([array, array]))
    return shapes[rng.randrange(len(shapes))]


def tarred(members: dict[str, bytes]) -> bytes:
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w") as archive:
        for name, member in members.items():
            (info := tarfile.TarInfo(name)).size = len(member)
            archive.addfile(info, io.BytesIO(member))
    return content.getvalue()
