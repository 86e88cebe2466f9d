"""The heat and blast of fires outdoors, and the probability of fatality that they give."""
