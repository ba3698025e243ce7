"""Branch-and-cut on SCIP, after Althaus and Blumenstock."""
