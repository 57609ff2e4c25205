"""A journal on NATS JetStream, with a hot standby.

The stream is the truth, and each venue's SQLite file is its copy. Every write names the sequence
number that it expects to follow, so two writers cannot both succeed. That alone keeps the data
safe; the lease only decides when a standby tries. If the stream is emptied or lost, the copies are
all there is, and `succession` decides which may go on.
"""
