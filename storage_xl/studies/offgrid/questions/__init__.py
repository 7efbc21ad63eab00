"""All that sizes or simulates again: baselines, quotes, scenarios and sensitivity. Each gives typed findings."""
