"""SQLAlchemy tables, and how posteriors are kept in them."""
