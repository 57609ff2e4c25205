"""The one reader of what people write: config, scenarios, CSV files and operators' arguments.

Files become a tree of text with line numbers. Only the type expected at a place decides what the
text there means, so `0123` can be a symbol, `11:30` a time and `99.95` an exact price.
"""
