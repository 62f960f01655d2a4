"""Certificates: a job file, and the budgets that it gathers."""
