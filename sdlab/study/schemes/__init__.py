"""The schemes of validation: how rows depend on each other, and so how they are scored."""

from sdlab.settings import Settings
from sdlab.study.schemes.groups import EqualRows, Groups
from sdlab.study.schemes.independent import KnownIndependent, Scheme
from sdlab.study.schemes.time import FileOrder, Time

SCHEMES = {
    scheme.name: scheme for scheme in (Scheme, KnownIndependent, Groups, Time, FileOrder, EqualRows)
}
"""By the name of the setting that picks each. The first, for independent rows, needs none."""


def scheme_for(settings: Settings) -> Scheme:
    if settings.scheme is None:
        return Scheme()
    scheme = SCHEMES[settings.scheme]
    return scheme(getattr(settings, scheme.name) if scheme.column_holds else None)
