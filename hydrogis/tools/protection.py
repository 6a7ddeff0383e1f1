"""``protection``: riprap, guide banks and groynes."""

from ..declarations.tools import PROTECTION
from ..scouring.protection import METHODS
from .running import Layers, Options, public
from .structures import protection_tables, structures_for


@public(PROTECTION, main_table_only=True)
def protection(options: Options) -> Layers:
    return protection_tables(structures_for(options.structures, METHODS))
