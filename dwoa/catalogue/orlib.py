"""The benchmarks in OR-Library's file, which we may use but not redistribute."""

import contextlib
import json
import os
import time
import uuid
from collections.abc import Iterable
from pathlib import Path

from dwoa.known_benchmarks import Entry, recognise
from dwoa.model.errors import InputError
from dwoa.model.instance import Instance
from dwoa.model.instance_json import instance_from_dict, instance_to_dict
from dwoa.paths import data_folder
from dwoa.readers.reading import read_all

URL = "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/flowshop1.txt"
TIMEOUT_SECONDS = 10.0
MAX_BYTES = 1_000_000  # the file has under a tenth of this


class NotDownloadedError(InputError):
    """The benchmark exists, but its times are not on this computer."""

    cause = ""


def load(entry: Entry) -> Instance:
    """The user's own copy of a benchmark, downloaded first if there is none."""
    if instance := installed(entry):
        return instance
    try:
        found = _genuine(read_all(_download()))
        if entry.name not in found:
            raise InputError("the file there does not match our fingerprint of it")
    except InputError as error:
        cause = str(error).rstrip(".")
        failure = NotDownloadedError(
            f"{entry.name} comes from OR-Library, and the download failed: {cause}. Get {URL} in "
            "another way, then upload it in the app or run: dwoa instances add flowshop1.txt"
        )
        failure.cause = cause
        raise failure from None
    with contextlib.suppress(InputError):  # without a writable folder we download again next time
        install(found.values())
    return found[entry.name]


def installed(entry: Entry) -> Instance | None:
    """The stored copy, unless it is missing or has been changed."""
    try:
        instance = instance_from_dict(json.loads(_path(entry.name).read_bytes()))
    except (OSError, ValueError):
        return None
    return instance if recognise(instance) == entry else None


def install(instances: Iterable[Instance]) -> list[str]:
    """Store those of the instances that are OR-Library's, and return their names."""
    found = _genuine(instances)
    for name, instance in found.items():
        path = _path(name)
        draft = path.with_suffix(f".{uuid.uuid4().hex}")  # nobody may see half a file
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(json.dumps(instance_to_dict(instance)), "utf-8")
            draft.replace(path)
        except OSError as error:
            raise InputError(
                f"Cannot write to {path.parent}: {error.strerror}. "
                "Set DWOA_DATA_DIR to a folder that you may write to."
            ) from None
    return list(found)


def _genuine(instances: Iterable[Instance]) -> dict[str, Instance]:
    return {
        entry.name: Instance(instance.times, name=entry.name)
        for instance in instances
        if (entry := recognise(instance)) and entry.seed is None
    }


def _path(name: str) -> Path:
    return data_folder() / "benchmarks" / f"{name}.json"


def _download() -> bytes:
    import http.client  # slow to import, and seldom needed
    import ssl
    import urllib.request

    address = os.environ.get("DWOA_ORLIB_URL") or URL
    deadline = time.monotonic() + TIMEOUT_SECONDS  # the socket's time-out restarts at each byte
    data = b""
    try:
        with urllib.request.urlopen(address, timeout=TIMEOUT_SECONDS) as response:
            while chunk := response.read1(65536):
                data += chunk
                if len(data) > MAX_BYTES:
                    raise InputError("the file there is far larger than it should be")
                if time.monotonic() > deadline:
                    raise TimeoutError("timed out")
    except InputError:
        raise
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, ssl.SSLCertVerificationError):
            raise InputError(
                f"the site's certificate could not be verified ({reason}). Check this computer's "
                "clock and root certificates, or name your company's in SSL_CERT_FILE"
            ) from None
        raise InputError(f"you seem to be offline, or the site is down ({reason})") from None
    return data
