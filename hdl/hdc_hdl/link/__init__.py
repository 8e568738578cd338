"""The board's end of the host link. docs/link.md describes the protocol."""
