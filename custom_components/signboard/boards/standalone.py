"""What a family declares if its boards hang on no bus, and so have a dialog of their own."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Standalone:
    """The family has its own entry in the menu, and its driver is given a `Link` for a bus."""

    on_the_web: bool = False  # its link is a `WebLink`; otherwise the link leads nowhere
    announced_as: str | None = None  # the mDNS type, which the manifest has to list too
