"""Leads a client through a plan, playing its counterparty and the operator."""
