"""Turns what the searches recorded into the steps of a certificate."""
