"""From records and a site to a design: the search, its phases, and the cascade."""
