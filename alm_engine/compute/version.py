"""Which code computed a result."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def code_version() -> str:
    """A hash of the engine's source and data files, the same however the package was installed."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*"), key=Path.as_posix):
        if path.suffix in (".py", ".toml"):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
