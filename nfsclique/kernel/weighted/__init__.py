"""The kernel's bound and loop for vertex weights. Only a weighted search compiles them."""
