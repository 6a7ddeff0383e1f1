"""``local-scour``: the hole at a pier, an abutment or another structure."""

from ..declarations.tools import LOCAL_SCOUR
from ..scouring.local import METHODS
from .running import Layers, Options, public
from .structures import scour_tables, structures_for


@public(LOCAL_SCOUR, main_table_only=True)
def local_scour(options: Options) -> Layers:
    return scour_tables(structures_for(options.structures, METHODS))
