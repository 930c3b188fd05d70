"""A plan timed again so that the jobs keep their places, and their turns in them.

Where jobs overtake, an order says too little: a solver lets one job wait so that another can pass.
The turns hold those choices, so only what a change pushes comes later.
"""
