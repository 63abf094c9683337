"""Every figure that the five documents print, beside ours. It writes docs/published.md."""
