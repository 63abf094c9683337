"""Uploads and receipts on disk, and parsed files in memory."""
