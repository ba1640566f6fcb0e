"""Health, metrics and backups: looking after the installation."""
