"""`jpvenue demo`."""


def demo() -> None:
    """Start a private venue, and trade a short day on it through real QuickFIX initiators."""
    from jpvenue.demo.day import run

    run()
