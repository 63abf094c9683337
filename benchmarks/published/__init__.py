"""Every figure that the five documents print, beside ours. It writes docs/methods/published.md."""
