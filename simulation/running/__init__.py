"""Getting replications done: here, on all cores or on a cluster, and each only once."""
