from incrse.layout.layout import Layout
from incrse.layout.placement import lay_out, layout_of

__all__ = ["Layout", "lay_out", "layout_of"]
