"""The one way in which the project writes a file."""

import os
import shutil
from pathlib import Path


def write_whole(path: Path, content: bytes | str) -> None:
    """Write a file whole or not at all, even on a full disk or at Ctrl-C.

    Text is written as UTF-8, with its line ends unchanged. Missing folders are made.
    """
    data = content.encode() if isinstance(content, str) else content
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        # A device or a read-only file must answer for itself, and not be replaced.
        path.write_bytes(data)
        return
    path = Path(path).resolve()  # so that a link stays a link
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".predprey-{os.urandom(6).hex()}.part")
    try:
        draft.write_bytes(data)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
