"""Many runs and many parameters: ensembles, sweeps, maps and the paper's claims."""
