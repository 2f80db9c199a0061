"""Diagnostics and studies, written once for every family. Each gives a `Finding`."""
