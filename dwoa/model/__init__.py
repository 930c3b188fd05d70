"""What is scheduled and what comes of it. Imports nothing else of the package."""
