"""The only code that touches the shared directory. Its format is in docs/run-directory.md."""
