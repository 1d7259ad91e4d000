"""The incremental engine. It knows nothing of files or pictures."""
