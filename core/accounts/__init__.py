"""Accounts, passwords, sessions and mail."""
