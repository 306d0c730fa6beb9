"""Settings, the database connection and server processes."""
