"""Reads FIX out of text from elsewhere: logs, mails, and whatever people paste."""
