"""The weekly sentinel reports: every disease of one prefecture at a glance."""
