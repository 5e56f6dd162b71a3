"""Files that appear whole or not at all."""

import csv
import io
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from soilpress._shared.errors import InputError
from soilpress._shared.results.result import FilePath, plain


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a file to write, which takes the place of `path` only if all goes well."""
    try:
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe cannot be replaced
            yield Path(path)
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write(path: FilePath, content: str | bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)


def write_new(contents: Mapping[str, bytes]) -> None:
    """Write all of the files or none, and replace nothing: not even a link that leads nowhere."""
    with ExitStack() as undo:
        for name, content in contents.items():
            path = Path(name)
            try:
                with path.open("xb") as file:
                    undo.callback(path.unlink)
                    file.write(content)
            except FileExistsError:
                raise InputError(f"{name} exists, so nothing was written; move it, or use another folder") from None
            except OSError as error:
                raise InputError(f"cannot write {name}: {error.strerror}") from None
        undo.pop_all()


def write_csv(path: FilePath, columns: Mapping[str, Iterable[object]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, columns))
    for row in zip(*map(plain, columns.values()), strict=True):
        writer.writerow(map(_inert, row))
    write(path, text.getvalue())


def _inert(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
