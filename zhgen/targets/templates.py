"""Render Jinja templates, the user's before the built-in ones."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from zhgen import resources, text
from zhgen.errors import UserError

if TYPE_CHECKING:
    import jinja2

SUFFIX = ".j2"


class Templates:
    """Templates by their path in `templates/`, such as `docs/device.md.j2`.

    Those that end in `.html.j2`, `.xml.j2` or `.svg.j2` escape what they print.
    """

    def __init__(
        self, folder: Path | None = None, filters: Mapping[str, Any] | None = None
    ) -> None:
        self.folder = folder
        self._filters = filters or {}
        self._files: set[str] = set()

    def with_filters(self, **filters: Callable[..., object]) -> Templates:
        return Templates(self.folder, {**self._filters, **filters})

    def render(self, name: str, /, **variables: object) -> str:
        try:
            return self._environment.get_template(name).render(variables)
        except Exception as error:
            place = self._place_of(error)
            if place is None or isinstance(error, UserError):
                raise
            raise UserError(f"{place}: error[template]: {_cause(error)}") from error

    def read(self, name: str) -> str:
        """A file of the templates folder that is copied as it is."""
        found = self._load(name)
        if found is None:
            raise FileNotFoundError(name)
        return found[0]

    @cached_property
    def _environment(self) -> jinja2.Environment:
        import jinja2

        environment = jinja2.Environment(
            loader=jinja2.FunctionLoader(self._load),
            undefined=jinja2.StrictUndefined,
            autoescape=jinja2.select_autoescape(
                ("html.j2", "xml.j2", "svg.j2"), default_for_string=False
            ),
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            auto_reload=False,
        )
        environment.filters.update(self._filters)
        return environment

    def _load(self, name: str) -> tuple[str, str, None] | None:
        for folder in (self.folder, resources.TEMPLATES):
            if folder and (path := folder / name).is_file():
                self._files.add(str(path))
                return text.read_text(path), str(path), None
        return None

    def _place_of(self, error: Exception) -> str | None:
        """The innermost template line in the traceback, which Jinja rewrites to show them."""
        for frame in reversed(traceback.extract_tb(error.__traceback__)):
            if frame.filename in self._files:
                return f"{frame.filename}:{frame.lineno}"
        return None


def _cause(error: Exception) -> str:
    import jinja2

    if isinstance(error, jinja2.TemplateNotFound):
        return f"there is no template `{error.name}`"
    if isinstance(error, jinja2.TemplateError):
        return str(error.message)
    return f"{type(error).__name__}: {error}"
