"""Finding the independent sets that the fractional colouring bound is made of."""
