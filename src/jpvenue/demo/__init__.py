"""The short trading day that `jpvenue demo` shows."""
