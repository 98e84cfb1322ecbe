"""Every choice that a user can make about a table. Flags, keywords and widgets all build one."""

from sdlab.settings.fields import DEFAULTS, SETTINGS, Settings, Step

__all__ = ["DEFAULTS", "SETTINGS", "Settings", "Step"]
