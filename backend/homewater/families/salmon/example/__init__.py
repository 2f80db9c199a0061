"""The bundled example: simulated series for the report's 24 units over 1971-2014."""
