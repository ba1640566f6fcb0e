"""Telling passengers about their rides by mail and SMS."""
