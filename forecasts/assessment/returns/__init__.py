"""A season's returns from a fence, redds, angling, mark-recapture or divers."""
