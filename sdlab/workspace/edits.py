"""What else must change when a user changes a setting, so that the settings stay of one piece."""

from collections.abc import Iterable, Mapping
from typing import Any

from sdlab.errors import InputError
from sdlab.models.registry import KINDS
from sdlab.settings import DEFAULTS, SETTINGS, Settings
from sdlab.study.preparing.columns import ROLE_SETTINGS
from sdlab.tables.notes import quote

Changes = Mapping[str, Any]

_SECOND_TABLE = ("test_file", "test_sheet", "test_member")
_COLUMN_LISTS = ("features", "drop", *ROLE_SETTINGS.values())


def edited(settings: Settings, changes: Changes) -> Settings:
    """The settings with those changes, and without what the changes leave no place for."""
    following: dict[str, Any] = {}
    for rule in (_new_target, _new_scheme, _new_model, _new_held_out_rows, _new_penalty):
        following |= rule(settings, changes)
    return settings.changed(**following | dict(changes))


def without_file(settings: Settings, setting: str) -> Settings:
    """The settings as they would be had that setting's file never been given."""
    if getattr(settings, setting) is None:
        return settings
    needless = ("tune_rows", *_SECOND_TABLE) if setting == "test_file" else (setting,)
    return settings.changed(**_cleared(*needless))


def role_changes(settings: Settings, column: str, role: str) -> dict[str, Any]:
    """The changes that give one column a role. Any role but "skip" brings it back in."""
    if role == "target":
        return {"target": column}
    if column == settings.target:
        raise InputError("That column is the target. Make another column the target first.")
    changes = _unlisted(settings, column, "drop", *ROLE_SETTINGS.values())
    if role != "skip":
        changes |= _as_a_feature_too(settings, column, role)
    setting = "drop" if role == "skip" else ROLE_SETTINGS[role]
    changes[setting].append(column)
    if role != "skip" and settings.features is not None and column not in settings.features:
        changes["features"] = [*settings.features, column]
    return changes


def trend_changes(settings: Settings, is_on: bool) -> dict[str, Any]:
    """A column of times that is among the chosen features gives a trend too."""
    assert settings.time is not None
    if is_on:
        return {"trend": True}
    return {"trend": False, "features": _features_without(settings, settings.time)}


def lists_with(settings: Settings, column: str | None) -> tuple[str, ...]:
    return tuple(name for name in _COLUMN_LISTS if column in (getattr(settings, name) or ()))


def listed_again(settings: Settings, column: str | None, lists: Iterable[str]) -> Settings:
    """A column that is no longer the target is used as before. One that was left out stays out."""
    return settings.changed(
        **{
            name: list(dict.fromkeys([*listed, column]))
            for name in lists
            if (listed := getattr(settings, name)) is not None
        }
    )


def _as_a_feature_too(settings: Settings, column: str, role: str) -> dict[str, Any]:
    """Of the columns that describe the rows, only the times can also be a feature."""
    if column in (settings.group, settings.sample_weight):
        setting = "group" if column == settings.group else "sample_weight"
        raise InputError("That column describes the rows, and so cannot be a feature.", setting)
    if column == settings.time and role == "category":
        raise InputError("That column gives each row's time, and so cannot be a category.", "time")
    return {"trend": True} if column == settings.time else {}


def _features_without(settings: Settings, column: str) -> list[str] | None:
    """An empty list would stand for all the columns, and bring back those that were left out."""
    if settings.features == (column,):
        raise InputError(
            f"{quote(column)} is the only column to predict from. Add another one first.",
            "features",
        )
    return _unlisted(settings, column, "features")["features"] or None


def _cleared(*names: str) -> dict[str, Any]:
    return {name: DEFAULTS[name] for name in names}


def _unlisted(settings: Settings, column: str, *lists: str) -> dict[str, Any]:
    """Those lists of columns, each without that column."""
    return {
        name: [other for other in getattr(settings, name) or () if other != column]
        for name in lists
    }


def _new_target(settings: Settings, changes: Changes) -> dict[str, Any]:
    """The new target is no feature, and what was said of the old target is not about it."""
    target = changes.get("target", settings.target)
    if target == settings.target:
        return {}
    following = _unlisted(settings, target, *_COLUMN_LISTS)
    if "features" not in changes:
        following["features"] = _features_without(settings, target)
    following["weights"] = [pair for pair in settings.weights or () if pair[0] != target] or None
    return following | _cleared("task", "log_target")


def _new_scheme(settings: Settings, changes: Changes) -> dict[str, Any]:
    """A scheme takes the place of any other and of GCV, and a trend goes with its times."""
    schemes = [name for name, about in SETTINGS.items() if about.picks_scheme]
    following = {}
    if any(changes.get(name) for name in schemes):
        following = _cleared(*schemes)
        if not changes.get("independent"):
            following |= _cleared("method")
    if (following | dict(changes)).get("time", settings.time) is None:
        following |= _cleared("trend")
    return following


def _new_model(settings: Settings, changes: Changes) -> dict[str, Any]:
    """A kind of model takes its own setting away with it, and a kernel its subsample."""
    name = changes.get("model", settings.model_kind) or "ridge"
    if name == settings.model_kind:
        return {}
    old, new = KINDS[settings.model_kind], KINDS[name]
    following = {}
    if old.setting and old.setting != new.setting:
        following = _cleared(old.setting)
    if old.uses_kernel and not new.uses_kernel:
        following |= _cleared("subsample")
    return following


def _new_held_out_rows(settings: Settings, changes: Changes) -> dict[str, Any]:
    """They come either from a second table or from the first."""
    if changes.get("test_file"):
        return _cleared("holdout", "split", *_SECOND_TABLE)
    if changes.get("holdout") or changes.get("split") or "test_file" in changes:
        return _cleared(*_SECOND_TABLE)
    return {}


def _new_penalty(settings: Settings, changes: Changes) -> dict[str, Any]:
    """The model at the user's own λ needs such a λ."""
    if changes.get("use_lam"):
        return {"lam": settings.own_penalty}
    if "lam" in changes and changes["lam"] is None:
        return _cleared("use_lam")
    return {}
