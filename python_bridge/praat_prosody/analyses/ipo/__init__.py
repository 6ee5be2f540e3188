"""IPO pitch movements: the close copy, movement inventories and the recognisers."""
