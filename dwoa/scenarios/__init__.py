"""What-ifs: changes to a solved jobs table, and how the outcome compares with the baseline."""
