"""The page of the data as read."""
