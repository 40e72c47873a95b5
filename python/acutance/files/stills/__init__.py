"""Jobs on stills and animations."""
