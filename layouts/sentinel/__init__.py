"""The page of `this-week`, and what sentinel counts add to other charts."""
