"""Rufbus: on-demand rides on bus lines."""

from app.kernel_cache import choose_kernel_cache

choose_kernel_cache()
