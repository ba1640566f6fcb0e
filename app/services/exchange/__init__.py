"""Data in and out: imports, uploads, exports, feeds and figures."""
