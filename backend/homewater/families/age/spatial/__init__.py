"""Areas, nurseries and tags: Rochette et al. (2013), Archambault et al. (2016), Véron (2016)."""
