"""Prepares a certificate for the kernel, or adds objections. A mistake here can only reject."""
