"""Tools that reshape nodes by hand: symmetries, recursions, limits, series and closed forms."""

__all__: list[str] = []
