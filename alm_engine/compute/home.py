"""Where the product keeps its files, and how it writes them."""

import os
import tempfile
from pathlib import Path

from platformdirs import user_data_path


def home() -> Path:
    """The data folder: `ALM_HOME`, or the platform's."""
    chosen = os.environ.get("ALM_HOME")
    return Path(chosen).expanduser() if chosen else user_data_path("alm-engine", appauthor=False)


def write_atomically(path: Path, content: bytes, *, durable: bool = True) -> None:
    """Leave either the old file or the whole new one, whatever happens on the way."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".writing-") as folder:
        draft = Path(folder, path.name)
        with draft.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
