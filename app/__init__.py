"""Rufbus: on-demand rides on bus lines."""

from app.compat.finder import install

install()
