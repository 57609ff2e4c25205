"""An unofficial FIX trading venue for Japanese markets.

The public Python interface is `jpvenue.testing`. Every other module is internal.
"""

__all__: list[str] = []
