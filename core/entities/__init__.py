"""The entity model, its rules, its store and the services that read and write it."""
