"""Reference points, forecasts and the catch scenario table."""
