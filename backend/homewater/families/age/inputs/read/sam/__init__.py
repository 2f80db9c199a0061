"""SAM's model.cfg, translated into the settings of a fit."""
