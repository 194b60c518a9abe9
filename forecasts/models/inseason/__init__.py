"""Models that use this season's counts so far. One file each, beside the steps that they share."""
