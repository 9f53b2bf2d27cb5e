"""Large cliques, fast, with no proof."""
