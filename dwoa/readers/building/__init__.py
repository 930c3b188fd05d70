"""Tables with roles as an instance."""
