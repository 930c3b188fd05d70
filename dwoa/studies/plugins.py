"""A researcher's own algorithms: Python files or modules that call `dwoa.register`.

They come from a plan's `imports` and from the data folder's `algorithms`, and so only from
someone who can write files on this computer: never from a browser. A file travels to the
workers as its text, so that a cluster needs no shared disk.
"""

import hashlib
import importlib
import sys
import threading
import tokenize
import types
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from dwoa.model.errors import InputError
from dwoa.paths import data_folder

_loaded: dict[str, str | None] = {}
_guard = threading.Lock()


class Plugin(NamedTuple):
    name: str  # a file's path, or a module's name
    source: str | None  # of a file


def plugin_folder() -> Path:
    return data_folder() / "algorithms"


def gather(imports: Iterable[str] = ()) -> tuple[Plugin, ...]:
    """The files in the plugin folder, then these imports."""
    names = [*map(str, sorted(plugin_folder().glob("*.py"))), *imports]
    return tuple(Plugin(name, _source(name) if name.endswith(".py") else None) for name in names)


def load(plugins: Iterable[Plugin]) -> None:
    """Run each once in this process, and again if its text has changed."""
    with _guard:
        for plugin in plugins:
            if plugin in _loaded.items():
                continue
            try:
                _execute(plugin)
            except (Exception, SystemExit) as error:
                raise InputError(
                    f"Importing {plugin.name} failed; mend it or take it away. "
                    f"{type(error).__name__}: {error}"
                ) from error
            _loaded[plugin.name] = plugin.source


def _source(path: str) -> str:
    try:
        with tokenize.open(path) as file:
            return file.read()
    except (OSError, SyntaxError, UnicodeError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"Cannot read the algorithm file {path}: {reason}.") from None


def _execute(plugin: Plugin) -> None:
    if plugin.source is None:
        importlib.import_module(plugin.name)
        return
    # A name of its own, lest a file called random.py take the place of the real one.
    module = types.ModuleType(f"dwoa_plugin_{hashlib.sha256(plugin.name.encode()).hexdigest()[:8]}")
    module.__file__ = plugin.name
    sys.modules[module.__name__] = module
    if (folder := str(Path(plugin.name).parent)) not in sys.path:
        sys.path.append(folder)  # for the files beside it
    exec(compile(plugin.source, plugin.name, "exec"), vars(module))
