"""What one goal costs in another: the plans that no other plan beats on both."""
