"""The deterministic engine: commands and the time go in, events come out, and nothing does I/O."""
