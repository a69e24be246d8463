"""Plant logs as people save them, into times and numbers. Knows no equipment."""
