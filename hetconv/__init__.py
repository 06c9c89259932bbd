"""Convert a dependency treebank into your own phrase-structure scheme.

The public API is the names in `__init__.pyi`, which are `__all__`. Every other module may change.
"""

import lazy_loader

# Modules load on first use, because numba takes longer to import than `hetconv --help` may.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
