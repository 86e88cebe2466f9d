"""What event trees hand to the field: shapes on the map, and the probability of fatality around them."""
