"""Monte Carlo studies: truths × sample sizes × methods × replications."""
