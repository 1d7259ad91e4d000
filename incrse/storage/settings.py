"""Settings as JSON, for every kind of stored file."""

from typing import Any

from incrse.engine.settings import Settings

_ADDED = ("coarseness", "fixed")  # left out where they are not used, so that earlier readers can open the file


def settings_to_json(settings: Settings) -> dict[str, Any]:
    return {name: value for name, value in vars(settings).items() if value or name not in _ADDED}


def settings_from_json(values: dict[str, Any]) -> Settings:
    return Settings(**values)


def needs_later_version(settings: Settings) -> bool:
    """Whether a reader that knows neither coarseness nor fixed nodes must refuse the file."""
    return any(vars(settings).get(name) for name in _ADDED)
