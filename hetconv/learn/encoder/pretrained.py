"""A frozen transformer, which gives each word of a sentence a vector."""

import hashlib
import json
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hetconv.errors import HetconvError
from hetconv.learn.encoder import cache
from hetconv.learn.encoder.names import check_installed
from hetconv.progress import SILENT, Progress
from hetconv.trees.words import unescaped

Vectors = NDArray[np.int8]
#: Vectors have unit variance, and are stored in bytes as multiples of one over this.
SCALE = 24.0

#: Syntax is plainest in the middle layers, so the last third is never run.
_DEPTH_SHARE = 2 / 3
_AVERAGED_LAYERS = 3
_WINDOW = 256
_MAX_PIECES_PER_WORD = 16
_BATCH_PIECES = 2000
_CHUNK_SENTENCES = 200
#: Weights come as safetensors only: a .bin file is a pickle, and .py files would be code.
_FILES = ["config.json", "*token*.json", "vocab.*", "merges.txt", "*.model", "model*.safetensors*"]
_QUOTES = {"``": '"', "''": '"'}

#: Tokenisers are not safe in threads, and one transformer keeps all cores busy.
_lock = threading.Lock()


@dataclass(frozen=True)
class Encoder:
    """A model file holds only this, and not the transformer's weights."""

    #: On the Hugging Face hub, or an absolute folder.
    name: str
    #: The hub's commit, or a digest of the folder's weights.
    revision: str

    @staticmethod
    def named(name: str) -> "Encoder":
        """Its latest revision. It is fetched and loaded now, so that a wrong name costs no training."""
        check_installed()
        if Path(name).is_dir():
            encoder = Encoder(str(Path(name).resolve()), _digest(Path(name)))
        else:
            encoder = Encoder(name, _fetch(name, None).name)
        with _lock:
            _load(encoder)
        return encoder

    def vectors(self, sentences: Sequence[Sequence[str]], progress: Progress = SILENT) -> list[Vectors]:
        """A row for each word. A `progress` advances by one for each sentence."""
        keys = [hashlib.sha256(json.dumps([self.revision, *words]).encode()).digest() for words in sentences]
        known = cache.look_up(keys)
        new = {key: words for key, words in zip(keys, sentences, strict=True) if key not in known}
        progress.advance(len(keys) - len(new))
        waiting = sorted(new, key=lambda key: len(new[key]))
        for first in range(0, len(waiting), _CHUNK_SENTENCES):
            chunk = waiting[first : first + _CHUNK_SENTENCES]
            with _lock:
                encoded = _encode(*_load(self), [new[key] for key in chunk])
            found = {key: vectors.tobytes() for key, vectors in zip(chunk, encoded, strict=True)}
            cache.keep(found)
            known |= found
            progress.advance(len(chunk))
        pairs = zip(keys, sentences, strict=True)
        return [np.frombuffer(known[key], np.int8).reshape(len(words), -1) for key, words in pairs]


def device() -> str:
    check_installed()
    import torch

    return "cuda" if torch.cuda.is_available() else "mps" if torch.backends.mps.is_available() else "cpu"


def _fetch(name: str, revision: str | None) -> Path:
    from huggingface_hub import snapshot_download

    download = partial(snapshot_download, name, revision=revision, allow_patterns=_FILES)
    if revision is not None:
        # A revision never changes, so a model that has been used once works offline.
        with suppress(Exception):
            if any((folder := Path(download(local_files_only=True))).glob("*.safetensors")):
                return folder
    try:
        return Path(download())
    except Exception as error:  # The hub's client has many kinds, and those of its HTTP library.
        cause = str(error).strip().partition("\n")[0]
        raise HetconvError(
            f"The encoder {name} is no folder, and could not be fetched from the Hugging Face hub: {cause}"
        ) from error


def _digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.safetensors")):
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


@lru_cache(maxsize=1)
def _load(encoder: Encoder) -> tuple[Any, Any]:
    check_installed()
    import transformers

    folder = Path(encoder.name)
    if not folder.is_absolute():
        folder = _fetch(encoder.name, encoder.revision)
    elif _digest(folder) != encoder.revision:
        raise HetconvError(
            f"The encoder in {folder} is missing, or is not the one that the model was trained with."
        )
    if not any(folder.glob("*.safetensors")):
        raise HetconvError(
            f"The encoder {encoder.name} has no .safetensors weights, and hetconv loads no pickle."
        )
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    safely = {"trust_remote_code": False, "local_files_only": True}
    try:
        config = transformers.AutoConfig.from_pretrained(folder, **safely)
        if config.is_encoder_decoder:
            raise ValueError("it has a decoder too")
        config.num_hidden_layers = max(round(config.num_hidden_layers * _DEPTH_SHARE), 1)
        tokeniser = transformers.AutoTokenizer.from_pretrained(folder, add_prefix_space=True, **safely)
        model = transformers.AutoModel.from_pretrained(folder, config=config, use_safetensors=True, **safely)
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise HetconvError(f"{encoder.name} cannot be used as an encoder: {cause}") from error
    return tokeniser, model.float().eval().to(device())


def _encode(tokeniser: Any, model: Any, sentences: Sequence[Sequence[str]]) -> list[Vectors]:
    import torch

    vocabulary = list(dict.fromkeys(word for words in sentences for word in words))
    spelt = [[_QUOTES.get(word) or unescaped(word)] for word in vocabulary]
    split = tokeniser(spelt, is_split_into_words=True, add_special_tokens=False)["input_ids"]
    pieces = {
        word: own[:_MAX_PIECES_PER_WORD] or [tokeniser.unk_token_id or 0]
        for word, own in zip(vocabulary, split, strict=True)
    }
    opening, closing = (
        [] if mark is None else [mark] for mark in (tokeniser.cls_token_id, tokeniser.sep_token_id)
    )
    width = min(_WINDOW, getattr(model.config, "max_position_embeddings", _WINDOW) - 4)
    flat = [[piece for word in words for piece in pieces[word]] for words in sentences]
    sums = [np.zeros((len(ids), model.config.hidden_size), np.float32) for ids in flat]
    # A long sentence is read in windows that overlap by half.
    windows = [
        (number, start, [*opening, *ids[start : start + width], *closing])
        for number, ids in enumerate(flat)
        for start in range(0, max(len(ids) - width // 2, 1), width // 2)
    ]
    for batch in _batches(sorted(windows, key=lambda window: len(window[2]))):
        length = len(batch[-1][2])
        padding = tokeniser.pad_token_id or 0
        ids = torch.tensor(
            [own + [padding] * (length - len(own)) for _, _, own in batch], device=model.device
        )
        mask = torch.tensor(
            [[at < len(own) for at in range(length)] for _, _, own in batch], device=model.device
        )
        with torch.inference_mode():
            layers = model(input_ids=ids, attention_mask=mask, output_hidden_states=True).hidden_states
            states = torch.stack(layers[-_AVERAGED_LAYERS:]).mean(dim=0).cpu().numpy()
        for (number, start, own), rows in zip(batch, states, strict=True):
            inner = rows[len(opening) : len(own) - len(closing)]
            # A piece counts most in the window in whose middle it is.
            places = np.arange(len(inner))
            sums[number][start : start + len(inner)] += (
                inner * np.minimum(places + 1, len(inner) - places)[:, None] ** 2
            )
    return [
        _pooled(rows, [len(pieces[word]) for word in words])
        for rows, words in zip(sums, sentences, strict=True)
    ]


def _batches(windows: Sequence[tuple[int, int, list[int]]]) -> Iterator[Sequence[tuple[int, int, list[int]]]]:
    first = 0
    for end in range(1, len(windows) + 1):
        if end == len(windows) or (end + 1 - first) * len(windows[end][2]) > _BATCH_PIECES:
            yield windows[first:end]
            first = end


def _pooled(pieces: NDArray[np.float32], counts: Sequence[int]) -> Vectors:
    """The mean of each word's pieces. A few dimensions are always huge, so scales go by the median."""

    def scaled(rows: NDArray[np.float32]) -> NDArray[np.float32]:
        spread = np.median(np.abs(rows), axis=1, keepdims=True) / 0.675
        return (rows / np.maximum(spread, 1e-9)).astype(np.float32)

    words = scaled(np.add.reduceat(scaled(pieces), np.cumsum([0, *counts[:-1]])))
    vectors: Vectors = np.clip(np.rint(words * SCALE), -127, 127).astype(np.int8)
    return vectors
