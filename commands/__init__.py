"""The subcommands of `mitooshi`. Each imports what is slow to load only when it runs."""
