"""The scripts of others that the page carries with it, so that it needs no network."""

import base64
import gzip
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

# Each builds on those before it.
_BOKEH_BUNDLES = ("bokeh", "bokeh-widgets", "bokeh-tables", "bokeh-api")
# Higher levels take twice as long, and save a twentieth.
_COMPRESSION_LEVEL = 4


@cache
def bokeh_script() -> str:
    """BokehJS, compressed, in base 64. Its Python package is not imported, since that would take half a second."""
    folder = Path(str(distribution("bokeh").locate_file("bokeh/server/static/js")))
    script = b";\n".join((folder / f"{name}.min.js").read_bytes() for name in _BOKEH_BUNDLES)
    return base64.b64encode(gzip.compress(script, _COMPRESSION_LEVEL, mtime=0)).decode()
