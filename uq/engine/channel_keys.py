"""The keys that say which load a channel is. Several sections can give that load."""

from uq.engine.hot_spot_keys import HotSpotKeys
from uq.engine.kinds import Name, NonNegative, Positive, Slope


class ChannelKeys(HotSpotKeys):
    """One load."""

    name: Name | None = None
    """Its name in the results, and in the files or the table unless `column` is given. The only channel of
    `[monitoring]` or of a table of cycles needs none."""
    column: str | int | None = None
    """Its column in the table, or its channel (a name, or a number from 1) in the files."""
    wohler_exponent: Slope | None = None
    """Its S-N slope m. By default the section's."""
    unit: str | None = None
    """Its unit in the study and the results. By default the section's."""
    gate: NonNegative | None = None
    """In its own unit. By default the section's, if that is of the same kind of unit."""
    ultimate: Positive | None = None
    """In its own unit. By default the section's, if that is of the same kind of unit."""
