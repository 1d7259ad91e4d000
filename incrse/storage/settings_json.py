"""Settings as JSON, for every kind of stored file."""

from typing import Any

from incrse.engine.settings import Settings
from incrse.storage.archive import require
from incrse.storage.node_json import node_from_json, node_to_json

_ADDED = ("coarseness", "fixed")  # left out where they are not used, so that earlier readers can open the file


def settings_to_json(settings: Settings) -> dict[str, Any]:
    values = {name: value for name, value in vars(settings).items() if value or name not in _ADDED}
    if settings.fixed:
        values["fixed"] = [[node_to_json(node), node_to_json(label, "label")] for node, label in settings.fixed.items()]
    return values


def settings_from_json(values: dict[str, Any]) -> Settings:
    pairs = values.get("fixed", [])
    require(all(isinstance(pair, list) for pair in pairs), "its fixed nodes have the wrong form")
    values = values | {"fixed": {node_from_json(node): node_from_json(label) for node, label in pairs}}
    return Settings(**values)


def needs_later_version(settings: Settings) -> bool:
    """Whether a reader that knows neither coarseness nor fixed nodes must refuse the file."""
    return any(getattr(settings, name) for name in _ADDED)
