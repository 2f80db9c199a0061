"""HTTP only: the REST API and the pages."""
