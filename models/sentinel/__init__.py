"""Alert levels of the weekly sentinel reports, and the chance of reaching them."""
