"""From a graph to a problem: what can be settled, cut away or put in order before the search."""
