"""Many runs: several algorithms on one instance or on many, here or on a cluster."""
