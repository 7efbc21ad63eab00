"""A plant of sources, stores and generator sets: how it runs and what it costs.

model, totals                what goes in and what comes out, by name
step                         the rule for one time step, with its parts in battery, buses, stores and generators
lanes, constants, kernels    that rule for many designs at once
simulation, settling         whole series, which end as they start; recording gives every flow of one design
economics                    present costs from yearly totals
"""
